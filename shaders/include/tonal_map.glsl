// Hatching from a tonal art map: six tones, each with its own mip levels, of which two neighbours are blended.
// The crossing strokes of the dark tones are kept apart, so that each family picks its own level.

// Four tiles side by side: tones 1 to 4 twice, then 3 to 6 twice. So one fetch finds any two neighbouring tones, and
// its filter never strays into the other kind of tile.
uniform sampler2D tones;
uniform sampler2D crossing_tones; // 3 to 6
uniform float map_size;    // Å that a tile covers
uniform float map_density; // Å per pixel at which level 0 has the right spacing

vec4 tone_weights(float step, float first) { return max(1.0 - abs(step - first - vec4(0.0, 1.0, 2.0, 3.0)), 0.0); }

float strokes(vec2 uv, float density, float tone) {
    float skipped = tone > 3.5 / 6.0 ? 2.0 : 0.0;
    vec2 place = vec2((fract(uv.x - 0.5) + 0.5 + skipped) / 4.0, uv.y);
    return dot(textureLod(tones, place, log2(density / map_density)), tone_weights(6.0 * tone, 1.0 + skipped));
}

// The ink of the strokes along v, and of those that cross them.
vec2 family_inks(Chart chart, float tone) {
    vec2 uv = chart.uv / map_size;
    vec4 crossed = textureLod(crossing_tones, uv, log2(chart.density.y / map_density));
    float first = strokes(uv, chart.density.x, tone) * chart.usable.x;
    float second = dot(crossed, tone_weights(6.0 * tone, 3.0));
    if (!chart.ribbon) second = mix(strokes(uv.yx, chart.density.y, tone), second, chart.usable.x);
    return vec2(first, second * chart.usable.y);
}

float marks(Chart chart, float tone, vec3 position, vec3 normal, vec3 eye) {
    vec2 bare = 1.0 - family_inks(chart, tone);
    return 1.0 - bare.x * bare.y;
}
