// One triangle over the whole viewport, on the far plane, so that a depth test can pick the molecule.
// Vertices 3 to 5 make another just before the ghosts, which picks all else.
#include "ghost.glsl"

void main() {
    int corner = gl_VertexID % 3;
    gl_Position = vec4(corner == 1 ? 3.0 : -1.0, corner == 2 ? 3.0 : -1.0, gl_VertexID < 3 ? 1.0 : 1.0 - 2.0 * GHOST_DEPTHS, 1.0);
}
