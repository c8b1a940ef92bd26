// From an object's colour and the light on it to the colour of its fill. All on sRGB values.

#define SOFT 0
#define GOOCH 1
#define UNLIT 2
#define TOON 3
#define PAPER 4
#define CLASSIC 5
#define MATTE 6

const float DEEPEST = 0.2; // of a colour, where no sky is seen

uniform vec3 paper;
uniform vec4 gooch_cool, gooch_warm; // a colour, and the share of the object's own
uniform float ambient, steps, flat_fill;

// Painters deepen a colour by glazing it over itself and cooling it, not by adding black.
// Blue would turn reds and yellows to mud, so those go towards crimson and amber.
vec3 deepened(vec3 color) {
    float fiery = clamp(2.5 * (color.r - color.b), 0.0, 1.0) * clamp(1.0 + 5.0 * (color.r - color.g), 0.0, 1.0);
    vec3 glaze = mix(vec3(0.62, 0.65, 0.72), vec3(0.77, 0.61, 0.62), fiery);
    return color * mix(color, vec3(1.0), 0.42) * glaze + vec3(0.01, 0.02, 0.06);
}

// Light adds up in squares of sRGB values, near enough.
vec3 occluded(vec3 color, float occlusion, vec3 bounced) {
#if MODEL == MATTE || BOUNCE
    // The neighbours lie in the same hollow, so they have less to give the deeper it is.
    float open = 1.0 - occlusion;
    return color * sqrt(open * open + (DEEPEST + 2.0 * open) * occlusion * bounced + DEEPEST * DEEPEST * occlusion);
#elif MODEL == SOFT || MODEL == TOON
    return mix(color, 0.8 * deepened(color), occlusion * occlusion * 0.45 + occlusion * 0.55) * (1.0 - 0.3 * occlusion * occlusion);
#elif MODEL == UNLIT
    // Black alone would dirty a flat colour.
    return color * mix(vec3(1.0), color, 0.55 * occlusion) * (1.0 - occlusion * (0.62 + 0.24 * occlusion));
#else
    return color * (1.0 - 0.9 * occlusion);
#endif
}

vec3 shaded(vec3 color, Lighting lit, float occlusion, float shadow, vec3 bounced) {
    vec3 key = light_color[0] / max(brightness(light_color[0]), 1e-4);
#if MODEL == SOFT
    float shade = 1.0 - smoothstep(0.1, 0.95, lit.warmth);
    // No sun reaches a hollow: paled and then darkened, it would be grey.
    float sun = smoothstep(0.6, 1.0, lit.warmth) * max(1.0 - 1.6 * occlusion, 0.0);
    vec3 warm = mix(color, vec3(1.0, 0.98, 0.9) * min(0.25 + 1.3 * color, 1.0), 0.7 * contrast * sun) * key;
    color = mix(warm, deepened(color), min(1.3 * contrast * shade, 1.0)) + lit.specular;
#elif MODEL == MATTE
    // An overcast sky, brightest towards the key light.
    color = color * key * (1.14 - 0.8 * contrast * (1.0 - min(lit.warmth, 1.0))) + lit.specular;
#elif MODEL == GOOCH
    vec3 cool = gooch_cool.rgb + gooch_cool.a * color, warm = gooch_warm.rgb + gooch_warm.a * color;
    color = mix(cool, warm * key, min(lit.warmth, 1.0)) + lit.specular;
#elif MODEL == UNLIT
    color *= 1.0 - 0.6 * shadow;
#elif MODEL == TOON
    float level = clamp(floor((lit.warmth - 0.74) * (steps - 1.0) / 0.5 + steps - 1.0), 0.0, steps - 1.0);
    color = mix(deepened(color), color * key, 1.0 - contrast * (1.0 - level / (steps - 1.0)));
    color = mix(color, vec3(1.0), specular * step(0.5 * specular + 1e-4, brightness(lit.specular)));
#elif MODEL == PAPER
    return mix(paper, color, flat_fill);
#else
    color = color * (ambient + lit.diffuse) + lit.specular;
#endif
    // A wash is thinnest where the light falls. On dark paper it lies on a ground of chalk.
    float thinning = wash + wash * (1.0 - wash) * (2.0 * smoothstep(0.35, 1.0, lit.warmth) * (1.0 - occlusion) - 1.0);
    vec3 ground = dot(paper, vec3(0.299, 0.587, 0.114)) < 0.42 ? vec3(0.95, 0.95, 0.93) : paper;
    return mix(occluded(min(color, 1.0), occlusion, bounced), ground, thinning);
}
