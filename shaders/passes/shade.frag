// The fill of each pixel of the molecule: shading, marks and haze, premultiplied by the layer's opacity.
#include "spot.glsl"

uniform float opacity;

layout(location = 0) out vec4 fill;

// Finding lines on the way saves a second reading of the G-buffer.
#if SEEDS
#include "seeds.glsl"
layout(location = 1) out float line;
#endif

void main() {
    uvec4 texel = fetch(gbuffer, ivec2(gl_FragCoord.xy));
#if SEEDS
    line = seeds_of(texel).x;
#endif
    Spot spot = spot_of(texel);
    vec3 color = fill_color(spot, color_of(texel));

#if MARKS
    Chart chart = chart_at(texel, spot.position, spot.normal, spot.eye);
    float ink = marks(chart, mark_tone(spot, chart), spot.position, spot.normal, spot.eye) * mark_survival(spot);
#if MARKS == TONAL_MAP
    ink = min(ink * (1.0 + mark_grain * grain_at((gl_FragCoord.xy - page_center) / point)), 1.0);
#endif
    color = mix(color, mark_ink(color_of(texel)), ink * mark_opacity);
#endif

    // Looks are added up: a discard would double the cost of the pass in a software renderer.
    fill = vec4(mix(color, paper, haze(spot.position.z, depth_cue)), 1.0) * (in_look(layer_of(texel)) ? opacity : 0.0);
}
