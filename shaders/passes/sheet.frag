// Keeps a finished sheet, with its depth, for merging with the others.

uniform vec3 paper;

#include "sheet.glsl"

layout(location = 0) out vec4 color;
layout(location = 1) out float depth;

void main() { color = inked(ivec2(gl_FragCoord.xy), ivec2(gl_FragCoord.xy), depth); }
