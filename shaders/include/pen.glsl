// Pen strokes, exact at any size. Lines stand at multiples of powers of two in u. A line's rank is the largest
// power that divides its place, so each set of lines holds all the sparser ones, as in a tonal art map.

uniform uint seed;

float line_noise(int odd, float rank) {
    uint mixed = (uint(odd) + uint(int(rank) + 64) * 7919u + seed * 104729u) * 2654435761u;
    return float(int((mixed ^ mixed >> 15) * 2246822519u >> 8)) / 16777216.0;
}

// `even` is the density that sets the spacing: lines may bunch where the surface turns away.
float pen_lines(float u, float density, float even, float tone) {
    float finest = floor(log2(spacing * even)), gap = exp2(finest);
    int line = int(floor(u / gap + 0.5)), power = line == 0 ? 1 << 20 : line & -line;
    int halvings = (floatBitsToInt(float(power)) >> 23) - 127;
    float rank = line == 0 ? 30.0 : finest + float(halvings), noise = line_noise(line >> halvings, rank);

    float wanted = log2(spacing * even / mix(0.42, 1.0, tone));
    float presence = clamp((rank - wanted + 0.55 + 0.25 * noise) / 0.3, 0.0, 1.0);
    float pressure = clamp((tone - 0.08 * noise) / 0.16, 0.0, 1.0) * mix(0.6, 1.2, tone);
    float width = mark_width * presence * pressure;
    return clamp(width / 2.0 - abs(u - float(line) * gap) / density + 0.5, 0.0, min(width, 1.0));
}

float marks(Chart chart, float tone, vec3 position, vec3 normal, vec3 eye) {
#if MARKS == CROSS_HATCH
    vec2 tones = family_tones(chart, tone, max(tone - 0.15, 0.0));
#else
    vec2 tones = family_tones(chart, tone, chart.ribbon ? 0.0 : max(tone - 0.68, 0.0) * 2.0);
#endif
    float face_on = pixel * shrink(position.z);
    vec2 even = max(sqrt(chart.density * face_on), chart.density / 2.0);
    float first = pen_lines(chart.uv.x, chart.density.x, even.x, tones.x);
    return max(first, pen_lines(chart.uv.y, chart.density.y, even.y, tones.y));
}
