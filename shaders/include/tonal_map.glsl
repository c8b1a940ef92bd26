// Hatching from a tonal art map: six tones, each with its own mip levels, of which two neighbours are blended.
// The crossing strokes of the dark tones are kept apart, so that each family picks its own level.

uniform sampler2D light_tones, dark_tones, crossing_tones; // three tones each
uniform float map_size;    // Å that a tile covers
uniform float map_density; // Å per pixel at which level 0 has the right spacing

vec3 tone_weights(float step, float first) { return max(1.0 - abs(step - first - vec3(0.0, 1.0, 2.0)), 0.0); }

float strokes(vec2 uv, float density, float tone) {
    float level = log2(density / map_density);
    return dot(textureLod(light_tones, uv, level).rgb, tone_weights(6.0 * tone, 1.0))
         + dot(textureLod(dark_tones, uv, level).rgb, tone_weights(6.0 * tone, 4.0));
}

// The ink of the strokes along v, and of those that cross them.
vec2 family_inks(Chart chart, float tone) {
    vec2 uv = chart.uv / map_size;
    vec3 crossed = textureLod(crossing_tones, uv, log2(chart.density.y / map_density)).rgb;
    float first = strokes(uv, chart.density.x, tone) * chart.usable.x;
    float second = dot(crossed, tone_weights(6.0 * tone, 4.0));
    if (!chart.ribbon) second = mix(strokes(uv.yx, chart.density.y, tone), second, chart.usable.x);
    return vec2(first, second * chart.usable.y);
}

float marks(Chart chart, float tone, vec3 position, vec3 normal, vec3 eye) {
    vec2 bare = 1.0 - family_inks(chart, tone);
    return 1.0 - bare.x * bare.y;
}
