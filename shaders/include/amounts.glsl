// What may differ between the layers that one run of the shading pass fills, since choosing costs less than running again.

uniform vec4 fill_amounts[FILLS];
uniform uvec2 fill_layers[FILLS];

float contrast, wash, occlusion_strength, depth_cue;

// Call this first.
void choose_amounts(int layer) {
    vec4 amounts = fill_amounts[0];
    for (int i = 1; i < FILLS; i++) amounts = among(fill_layers[i], layer) ? fill_amounts[i] : amounts;
    contrast = amounts.x;
    wash = amounts.y;
    occlusion_strength = amounts.z;
    depth_cue = amounts.w;
}
