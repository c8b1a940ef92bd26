// From an object's colour and the light on it to the colour of its fill. All on sRGB values.

#define SOFT 0
#define GOOCH 1
#define UNLIT 2
#define TOON 3
#define PAPER 4
#define CLASSIC 5

uniform vec3 paper;
uniform vec4 gooch; // alpha, beta, blue, yellow
uniform float ambient, contrast, steps, wash;

// Painters deepen a colour by glazing it over itself and cooling it, not by adding black.
vec3 deepened(vec3 color) { return color * mix(color, vec3(1.0), 0.42) * vec3(0.66, 0.6, 0.74) + vec3(0.01, 0.02, 0.06); }

vec3 occluded(vec3 color, float occlusion) {
#if MODEL == SOFT || MODEL == TOON
    return mix(color, 0.8 * deepened(color), occlusion * occlusion * 0.45 + occlusion * 0.55) * (1.0 - 0.3 * occlusion * occlusion);
#else
    return color * (1.0 - 0.9 * occlusion);
#endif
}

vec3 shaded(vec3 color, Lighting lit, vec2 gloom) {
    vec3 key = light_color[0] / max(brightness(light_color[0]), 1e-4);
#if MODEL == SOFT
    float shade = 1.0 - smoothstep(0.1, 0.95, lit.warmth);
    vec3 warm = mix(color, vec3(1.0, 0.98, 0.88), 0.5 * contrast * smoothstep(0.6, 1.0, lit.warmth)) * key;
    color = mix(warm, deepened(color), min(1.3 * contrast * shade, 1.0)) + lit.specular;
#elif MODEL == GOOCH
    vec3 cool = vec3(0.0, 0.0, gooch.z) + gooch.x * color, warm = vec3(gooch.ww, 0.0) + gooch.y * color;
    color = mix(cool, warm * key, min(lit.warmth, 1.0)) + lit.specular;
#elif MODEL == UNLIT
    color *= 1.0 - 0.6 * gloom.y;
#elif MODEL == TOON
    float level = clamp(floor((lit.warmth - 0.74) * (steps - 1.0) / 0.5 + steps - 1.0), 0.0, steps - 1.0);
    color = mix(deepened(color), color * key, 1.0 - contrast * (1.0 - level / (steps - 1.0)));
    color = mix(color, vec3(1.0), specular * step(0.5 * specular + 1e-4, brightness(lit.specular)));
#elif MODEL == PAPER
    return paper;
#else
    color = color * (ambient + lit.diffuse) + lit.specular;
#endif
    // A wash is thinnest where the light falls.
    float thinning = wash + wash * (1.0 - wash) * (2.0 * smoothstep(0.35, 1.0, lit.warmth) * (1.0 - gloom.x) - 1.0);
    return mix(occluded(min(color, 1.0), gloom.x), paper, thinning);
}
