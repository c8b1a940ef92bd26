// A look is a set of layers that a pass treats alike. MIXED is set when layers of other looks share the G-buffer.

uniform uvec2 look_layers; // one bit for each layer

bool among(uvec2 layers, int layer) { return ((layer > 32 ? layers.y : layers.x) >> uint((layer - 1) & 31) & 1u) != 0u; }

bool in_look(int layer) { return MIXED == 0 || among(look_layers, layer); }
