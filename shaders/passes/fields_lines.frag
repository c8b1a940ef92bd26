// For tracing: the lines along each of a pixel's four sides.
#include "view.glsl"
#include "look.glsl"

uniform vec3 paper;

#include "sheet.glsl"
#include "edges.glsl"

uniform isampler2D seeds;

out uvec4 field; // radii in 1/256 pixel, right and left, then up and down; colour and survival; view z

uint radius_towards(uvec4 here, ivec2 direction) {
    return uint(256.0 * edge_radius(edge(here, normal_of(here), direction).x, depth_of(here)));
}

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    if (texelFetch(seeds, at, 0).x == 0) discard;
    uvec4 here = texelFetch(gbuffer, at, 0);
    if (!in_look(layer_of(here))) discard;
    uvec2 low = uvec2(radius_towards(here, ivec2(1, 0)), radius_towards(here, ivec2(0, 1)));
    uvec2 high = uvec2(radius_towards(here, ivec2(-1, 0)), radius_towards(here, ivec2(0, -1)));

    // How much of the pen's round tip lies outside halos.
    float survival = 1.0;
#if HALO
    float radius = float(max(max(low.x, low.y), max(high.x, high.y))) / 256.0;
    survival = 0.0;
    for (int i = 0; i < 9; i++)
        survival += line_survival(at + ivec2(round(vec2(i % 3 - 1, i / 3 - 1) * 0.62 * radius)), here) / 9.0;
#endif
    field = uvec4(low | high << 16, pack_color(line_ink(here)) | uint(255.0 * survival + 0.5) << 24, here.x);
}
