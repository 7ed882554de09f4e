//! SAF's parametric shapes that are section types of ours.

/// SAF's name, our type, and our keys in the order of SAF's parameters.
pub const SHAPES: [(&str, &str, &[&str]); 10] = [
    ("Rectangle", "rectangle", &["h", "b"]),
    ("Circle", "circle", &["d"]),
    ("Pipe", "chs", &["d", "t"]),
    ("Tube", "rhs", &["h", "b", "t", "r", "r_inner"]),
    ("I rolled", "i_section", &["h", "b", "tf", "tw", "r"]),
    ("I section", "welded_i", &["h", "b", "b_bottom", "tf_bottom", "tf", "tw"]),
    ("Angle", "angle", &["h", "b", "t", "r", "r_toe"]),
    ("Channel", "channel", &["h", "b", "tf", "tw", "r"]),
    ("T tee", "tee", &["h", "b", "tf", "tw", "r"]),
    ("T section", "tee", &["h", "b", "tf", "tw"]),
];
