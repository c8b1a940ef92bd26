// A pass runs once for each distinct look. MIXED is set when layers of other looks share the G-buffer.

uniform uvec2 look_layers; // one bit for each layer

bool in_look(int layer) {
#if MIXED
    return ((layer > 32 ? look_layers.y : look_layers.x) >> uint((layer - 1) & 31) & 1u) != 0u;
#else
    return true;
#endif
}
