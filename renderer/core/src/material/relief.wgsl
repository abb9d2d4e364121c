// Normal, specular and parallax maps. A lightmap has the light on the flat surface, so relief is a factor on that.

// How far the lowest point is below the surface, in repeats of the texture.
const PARALLAX_DEPTH = 0.03;
const PARALLAX_STEPS = 8;
// The share of the light that has no direction.
const AMBIENT = 0.3;
const SHININESS = 24.0;

// The directions in which the texture's coordinates grow, and the normal. No vertex needs tangents.
fn tangent_frame(position: vec3f, at: vec2f, normal: vec3f) -> mat3x3f {
    let across = cross(dpdy(position), normal);
    let down = cross(normal, dpdx(position));
    let side = select(-1.0, 1.0, dot(dpdx(position), across) > 0.0);
    let s = across * dpdx(at.x) + down * dpdy(at.x);
    let t = across * dpdx(at.y) + down * dpdy(at.y);
    let tiny = 1e-30;
    return mat3x3f(s * side / (length(s) + tiny), t * side / (length(t) + tiny), normal);
}

// Where the ray from the eye meets the heights in the map's alpha.
fn parallax(heights: texture_2d<f32>, smoothing: sampler, at: vec2f, to_eye: vec3f) -> vec2f {
    let slope = -to_eye.xy / max(to_eye.z, 0.3) * PARALLAX_DEPTH;
    var depth = 0.0;
    var gap = 1.0 - textureSample(heights, smoothing, at).a;
    for (var index = 1; index <= PARALLAX_STEPS; index++) {
        let next = f32(index) / f32(PARALLAX_STEPS);
        let next_gap = 1.0 - textureSample(heights, smoothing, at + slope * next).a - next;
        if gap > 0.0 {
            depth = mix(depth, next, saturate(gap / max(gap - next_gap, 1e-6)));
            gap = next_gap;
        }
    }
    return at + slope * depth;
}

fn bumped_normal(stored: vec4f, frame: mat3x3f) -> vec3f {
    let flat = (stored.xy - 128.0 / 255.0) * 2.0;
    return unit(frame * vec3f(flat, sqrt(saturate(1.0 - dot(flat, flat)))));
}

// The layers of the light grid lie below each other in one texture.
fn grid_direction(grid: texture_2d<f32>, smoothing: sampler, place: vec3f, counts: vec3f) -> vec3f {
    let inside = clamp(place, vec3f(0.0), counts - 1.0);
    let size = vec2f(textureDimensions(grid));
    let below = inside.xy + 0.5 + vec2f(0.0, floor(inside.z) * counts.y);
    let above = textureSample(grid, smoothing, (below + vec2f(0.0, counts.y)) / size);
    return mix(textureSample(grid, smoothing, below / size), above, fract(inside.z)).xyz * 2.0 - 1.0;
}

// Light from behind a surface is not what lights it, and grazing light is lifted, or every bump would be black.
fn light_on(normal: vec3f, towards: vec3f) -> vec3f {
    let direction = unit(towards);
    return unit(direction + normal * max(0.3 - dot(direction, normal), 0.0));
}

fn relief_shade(normal: vec3f, bumped: vec3f, light: vec3f) -> f32 {
    return (AMBIENT + saturate(dot(bumped, light))) / (AMBIENT + saturate(dot(normal, light)));
}

fn highlight(bumped: vec3f, light: vec3f, to_eye: vec3f) -> f32 {
    return pow(saturate(dot(bumped, unit(light + to_eye))) + 1e-6, SHININESS);
}
