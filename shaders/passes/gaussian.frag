// One direction of a Gaussian blur.

uniform sampler2D image;
uniform ivec2 direction;
uniform int reach;
uniform float sigma;

out float blurred;

void main() {
    vec2 sum = vec2(0.0);
    for (int i = -reach; i <= reach; i++) {
        float value = fetch(image, ivec2(gl_FragCoord.xy) + i * direction).x;
        sum += vec2(value, 1.0) * exp(-0.5 * float(i * i) / (sigma * sigma));
    }
    blurred = sum.x / sum.y;
}
