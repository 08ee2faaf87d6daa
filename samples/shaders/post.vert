#version 450
// One triangle over the whole target.

layout(location = 0) out vec2 position;

void main() {
    position = vec2(gl_VertexIndex % 2, gl_VertexIndex / 2) * 4.0 - 1.0;
    gl_Position = vec4(position, 0.0, 1.0);
}
