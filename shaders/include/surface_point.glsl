// Deferred shading: the point that a pixel shows, and the parts of its fill. Pixels and vectors are both made from these.
#include "view.glsl"
#include "gbuffer.glsl"
#include "look.glsl"
#include "amounts.glsl"
#include "lights.glsl"
#include "ambient_field.glsl"
#include "shading.glsl"
#include "depth_cue.glsl"
#include "lines.glsl"

uniform usampler2D gbuffer;
uniform vec3 cut_shade; // view z of the cut, the depth over which light fails behind it, and by how much

#if MARKS
#include "halo.glsl"
#include "grain.glsl"
#include "marks.glsl"
uniform vec4 mark_color; // and how far it takes the fill's tint
uniform float mark_opacity, mark_grain;
#endif

struct SurfacePoint {
    uvec4 texel;
    vec3 position, normal, eye;
    vec3 indirect; // ambient occlusion, shadow and broad light
    vec3 bounced;
    Lighting lit;
};

SurfacePoint surface_point(uvec4 texel) {
    choose_amounts(layer_of(texel));
    vec3 position = point_at(gl_FragCoord.xy, depth_of(texel)), eye = towards_eye(gl_FragCoord.xy);
    vec3 normal = normal_of(texel);

    vec3 bounced, indirect = ambient_at(gl_FragCoord.xy, position.z, bounced);
#if CUT
    indirect.x = mix(indirect.x, 1.0, cut_shade.z * (1.0 - exp(min(position.z - cut_shade.x, 0.0) / cut_shade.y)));
#endif
    Lighting lit = lighting(position, normal, eye, 1.0 - indirect.y);
    if (has(texel, CAP)) lit.specular = vec3(0.0);
    return SurfacePoint(texel, position, normal, eye, indirect, bounced, lit);
}

// What the light makes of the colour `own`.
vec3 fill_color(SurfacePoint surface, vec3 own) {
    float occlusion = surface.indirect.x, shadow = surface.indirect.y;
#if MODEL != PAPER
    if (has(surface.texel, LIT)) return occluded(own, max(occlusion, 0.6 * shadow), surface.bounced);
#endif
    return shaded(own, surface.lit, occlusion, shadow, surface.bounced);
}

#if MARKS
float mark_tone(SurfacePoint surface, Chart chart) { return has(surface.texel, CAP) ? 0.0 : tone_of(chart, surface.lit, surface.indirect); }

const float MARK_HALO_GAP = 1.5; // Å behind an edge at which marks start to give way to its halo

float mark_survival(SurfacePoint surface) { return outside_halo(ivec2(gl_FragCoord.xy), surface.position.z, MARK_HALO_GAP); }

vec3 mark_ink(vec3 own) { return mix(mark_color.rgb, own * mix(own, vec3(1.0), 0.5) * 0.72, mark_color.a); }
#endif
