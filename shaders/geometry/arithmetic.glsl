// Arithmetic that costs a GPU the same as the built-in functions, and a CPU driver much less.

// min and max for numbers that are not NaN. On a CPU driver the built-in ones take three instructions, and these one.
float lesser(float a, float b) {
    return mix(b, a, a < b);
}

float greater(float a, float b) {
    return mix(b, a, a > b);
}

vec4 lesser(vec4 a, vec4 b) {
    return mix(b, a, lessThan(a, b));
}

vec4 greater(vec4 a, vec4 b) {
    return mix(b, a, greaterThan(a, b));
}

// The same where at least one of each pair is not negative: the bits of such numbers are in the order of their values.
// These take one instruction wherever the numbers came from, and never let a NaN through both.
vec4 at_most(vec4 numbers, vec4 limits) {
    return intBitsToFloat(min(floatBitsToInt(numbers), floatBitsToInt(limits)));
}

vec4 at_least(vec4 numbers, vec4 limits) {
    return intBitsToFloat(max(floatBitsToInt(numbers), floatBitsToInt(limits)));
}

// The nearest integer to a number of magnitude below 2^22, read from the low bits of a sum whose last place is 1.
// A CPU driver does a conversion lane by lane.
int whole(float number) {
    const float ROUNDER = 12582912.0;
    return floatBitsToInt(number + ROUNDER) - floatBitsToInt(ROUNDER);
}

ivec2 whole(vec2 numbers) {
    return ivec2(whole(numbers.x), whole(numbers.y));
}

ivec4 whole(vec4 numbers) {
    return ivec4(whole(numbers.xy), whole(numbers.zw));
}
