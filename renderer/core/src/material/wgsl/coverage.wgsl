// r_ext_alpha_to_coverage: an alphaFunc's edge as a ramp one pixel wide. `margin` is by how much alpha passes the test.
fn coverage(alpha: f32, margin: f32) -> f32 {
    return saturate(margin / max(fwidth(alpha), 1e-4) + 0.5);
}

fn coverage_gt0(alpha: f32) -> f32 {
    const ONE_BYTE_STEP = 0.004;
    return coverage(alpha, alpha - ONE_BYTE_STEP);
}

fn coverage_lt128(alpha: f32) -> f32 {
    return coverage(alpha, 0.5 - alpha);
}

fn coverage_ge128(alpha: f32) -> f32 {
    return coverage(alpha, alpha - 0.5);
}
