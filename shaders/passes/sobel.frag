// The plain silhouette: Sobel on depth, central differences on normals. 1 is paper, 0 is ink.
#include "gbuffer.glsl"

uniform usampler2D gbuffer;
uniform int stride;             // pixels between taps: half the line's width
uniform float depth_threshold;  // on gx² + gy², Å²
uniform float crease_threshold; // on the sum of squared normal differences
uniform float backdrop;         // view z of the background

out float paper;

uvec4 tap(int x, int y) { return fetch(gbuffer, ivec2(gl_FragCoord.xy) + stride * ivec2(x, y)); }

float z(int x, int y) { return layer_of(tap(x, y)) == 0 ? backdrop : depth_of(tap(x, y)); }

vec3 n(int x, int y) { return layer_of(tap(x, y)) == 0 ? vec3(0.0, 0.0, 1.0) : normal_of(tap(x, y)); }

// Half grey at the threshold, black at twice that.
float graded(float change, float threshold) { return change < threshold ? 1.0 : max(1.0 - 0.5 * change / threshold, 0.0); }

void main() {
    float gx = (z(1, -1) - z(-1, -1)) + 2.0 * (z(1, 0) - z(-1, 0)) + (z(1, 1) - z(-1, 1));
    float gy = (z(-1, 1) - z(-1, -1)) + 2.0 * (z(0, 1) - z(0, -1)) + (z(1, 1) - z(1, -1));
    paper = graded(gx * gx + gy * gy, depth_threshold);
#if CREASES
    vec3 across = n(-1, 0) - n(1, 0), down = n(0, 1) - n(0, -1);
    paper *= graded(dot(across, across) + dot(down, down), crease_threshold);
#endif
}
