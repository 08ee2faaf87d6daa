#version 450
// A field of pillars that rise and fall, seen by a camera that circles it. One instance is one pillar.

layout(push_constant) uniform View {
    float seconds;
    float aspect;
} view;

layout(location = 0) out vec3 color;
layout(location = 1) out float depth;

const int SIDE = 28;

void main() {
    // Six vertices make a face of the unit cube.
    int axis = gl_VertexIndex / 12;
    float facing = gl_VertexIndex / 6 % 2 == 0 ? 1.0 : -1.0;
    int corner = (0x312210 >> (gl_VertexIndex % 6 * 4)) & 3;
    vec3 normal = vec3(equal(ivec3(axis), ivec3(0, 1, 2))) * facing;
    vec3 point = normal + normal.zxy * float(corner % 2 * 2 - 1) + normal.yzx * float(corner / 2 * 2 - 1);

    vec2 cell = vec2(gl_InstanceIndex % SIDE, gl_InstanceIndex / SIDE) - float(SIDE - 1) / 2.0;
    float chance = fract(sin(dot(cell, vec2(17.3, 41.9))) * 713.7);
    float height = 1.2 + 0.7 * sin(length(cell) * 0.6 - view.seconds) + 3.0 * pow(chance, 9.0);
    vec3 world = vec3(cell.x + point.x * 0.42, (point.y + 1.0) / 2.0 * height, cell.y + point.z * 0.42);

    float angle = 0.6 + view.seconds * 0.12;
    vec3 eye = vec3(13.0 * sin(angle), 7.5, 13.0 * cos(angle));
    vec3 ahead = normalize(vec3(0.0, 2.5, 0.0) - eye);
    vec3 right = normalize(cross(ahead, vec3(0.0, 1.0, 0.0)));
    vec3 seen = (world - eye) * mat3(right, cross(ahead, right), ahead);
    gl_Position = vec4(seen.x * 1.6 / view.aspect, seen.y * 1.6, seen.z - 0.1, seen.z);

    vec3 albedo = chance > 0.93 ? vec3(0.95, 0.42, 0.2) : mix(vec3(0.1, 0.17, 0.3), vec3(0.22, 0.38, 0.5), chance);
    color = albedo * (0.6 + 0.4 * dot(normal, vec3(0.45, 0.85, 0.25))) * (0.35 + 0.4 * world.y);
    depth = seen.z;
}
