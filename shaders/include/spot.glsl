// The spot of the molecule that a pixel shows, and the parts of its fill. Pixels and vectors are both made from these.
#include "view.glsl"
#include "gbuffer.glsl"
#include "look.glsl"
#include "lights.glsl"
#include "gloom.glsl"
#include "shading.glsl"
#include "remoteness.glsl"
#include "lines.glsl"

uniform usampler2D gbuffer;
uniform float depth_cue;
uniform vec3 hollow; // view z of the cut, the depth over which light fails behind it, and by how much

#if MARKS
#include "halo.glsl"
#include "grain.glsl"
#include "marks.glsl"
uniform vec4 mark_color; // and how far it takes the fill's tint
uniform float mark_opacity, mark_grain;
#endif

struct Spot {
    uvec4 texel;
    vec3 position, normal, eye, around;
    Lighting lit;
};

Spot spot_of(uvec4 texel) {
    vec3 position = point_at(gl_FragCoord.xy, depth_of(texel)), eye = towards_eye(gl_FragCoord.xy);
    vec3 normal = normal_of(texel);

    vec3 around = surroundings_at(gl_FragCoord.xy, position.z);
#if CUT
    around.x = mix(around.x, 1.0, hollow.z * (1.0 - exp(min(position.z - hollow.x, 0.0) / hollow.y)));
#endif
    Lighting lit = lighting(position, normal, eye, 1.0 - around.y);
    if (has(texel, CAP)) lit.specular = vec3(0.0);
    return Spot(texel, position, normal, eye, around, lit);
}

// What the light makes of the colour `own`.
vec3 fill_color(Spot spot, vec3 own) {
    vec2 gloom = spot.around.xy;
#if MODEL != PAPER
    if (has(spot.texel, LIT)) return occluded(own, max(gloom.x, 0.6 * gloom.y));
#endif
    return shaded(own, spot.lit, gloom);
}

#if MARKS
float mark_tone(Spot spot, Chart chart) { return has(spot.texel, CAP) ? 0.0 : tone_of(chart, spot.lit, spot.around); }

float mark_survival(Spot spot) { return outside_halo(ivec2(gl_FragCoord.xy), spot.position.z, 1.5); }

vec3 mark_ink(vec3 own) { return mix(mark_color.rgb, own * mix(own, vec3(1.0), 0.5) * 0.72, mark_color.a); }
#endif
