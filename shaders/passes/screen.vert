// One triangle over the whole viewport, on the far plane, so that a depth test can pick the molecule.

void main() { gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 1.0, 1.0); }
