// The paper's tooth, fixed to the page: about 0 on average, and within 1 either way.

uniform sampler2D tooth;

// `place` is in points from the page's centre.
float grain_at(vec2 place) {
    return textureLod(tooth, place / 96.0, max(log2(256.0 / 96.0 / point), 0.0)).x * 2.0 - 1.0;
}
