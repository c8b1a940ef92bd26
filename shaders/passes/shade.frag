// The fill of each pixel of the molecule: shading, marks and haze, premultiplied by the layer's opacity.
#include "view.glsl"
#include "gbuffer.glsl"
#include "look.glsl"
#include "lights.glsl"
#include "gloom.glsl"
#include "shading.glsl"
#include "remoteness.glsl"

uniform usampler2D gbuffer;
uniform float opacity, depth_cue, cap_shade;

#if MARKS
#include "lines.glsl"
#include "halo.glsl"
#include "grain.glsl"
#include "marks.glsl"
uniform vec4 mark_color; // and how far it takes the fill's tint
uniform float mark_opacity, mark_grain;
#endif

out vec4 fill;

void main() {
    uvec4 texel = texelFetch(gbuffer, ivec2(gl_FragCoord.xy), 0);
    if (!in_look(layer_of(texel))) discard;
    vec3 position = point_at(gl_FragCoord.xy, depth_of(texel)), eye = towards_eye(gl_FragCoord.xy);
    vec3 normal = normal_of(texel), own = color_of(texel);
    if (has(texel, CAP)) own *= 1.0 - cap_shade;

    vec3 around = surroundings_at(gl_FragCoord.xy, position.z);
    vec2 gloom = around.xy;
    Lighting lit = lighting(position, normal, eye, 1.0 - gloom.y);
    if (has(texel, CAP)) lit.specular = vec3(0.0);
    vec3 color = shaded(own, lit, gloom);
#if MODEL != PAPER
    if (has(texel, LIT)) color = occluded(own, max(gloom.x, 0.6 * gloom.y));
#endif

#if MARKS
    Chart chart = chart_at(texel, position, normal, eye);
    float tone = has(texel, CAP) ? min(4.0 * cap_shade, 1.0) : tone_of(chart, lit, around);
    float ink = marks(chart, tone, position, normal, eye) * outside_halo(ivec2(gl_FragCoord.xy), position.z, 1.5);
#if MARKS == TONAL_MAP
    ink = min(ink * (1.0 + mark_grain * grain_at((gl_FragCoord.xy - page_center) / point)), 1.0);
#endif
    color = mix(color, mix(mark_color.rgb, own * mix(own, vec3(1.0), 0.5) * 0.72, mark_color.a), ink * mark_opacity);
#endif

    fill = vec4(mix(color, paper, haze(position.z, depth_cue)), 1.0) * opacity;
}
