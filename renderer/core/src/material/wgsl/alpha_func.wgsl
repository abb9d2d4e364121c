// alphaFunc GT0: what would not round to a byte of 0.
fn alpha_func_gt0(alpha: f32) -> bool {
    return alpha > 0.002;
}

// alphaFunc LT128
fn alpha_func_lt128(alpha: f32) -> bool {
    return alpha < 0.5;
}

// alphaFunc GE128
fn alpha_func_ge128(alpha: f32) -> bool {
    return alpha >= 0.5;
}
