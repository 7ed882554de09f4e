//! The parameters that a national annex may change, with their recommended values.

use dovela_plugin::{Parameter, Value};

pub struct National {
    pub c_rd_c: f64,
    pub v_min: f64,
    pub cot_theta_max: f64,
    pub greatest_ratio: f64,
    pub theta_0: f64,
    pub curvature_factor: Option<f64>,
    pub k3: f64,
    pub k4: f64,
    pub v_rd_max: f64,
    pub k_max: f64,
}

pub fn all() -> Vec<(&'static str, Parameter)> {
    #[rustfmt::skip]
    let table = [
        ("beam column punching", "c_rd_c", [0.05, 0.3], "ec2: CRd,c; 0.18 / γc by default"),
        ("beam column punching", "v_min_factor", [0.0, 0.1], "ec2: on k^1.5 √fck in vmin; 0.035 by default"),
        ("beam column", "cot_theta_max", [1.0, 3.0], "ec2: 2.5 by default"),
        ("beam column wood_armer", "max_steel_ratio", [0.01, 0.09], "ec2: As,max / Ac; 0.04 by default"),
        ("column", "theta_0", [0.001, 0.02], "ec2: the basic lean; 1/200 by default"),
        ("column", "curvature_factor", [8.0, 12.0], "ec2: c of 5.8.8.2; by default from 10, down to 8 for a constant moment"),
        ("crack_width", "crack_k3", [0.0, 10.0], "ec2: on the cover in the spacing of cracks; 3.4 by default"),
        ("crack_width", "crack_k4", [0.1, 1.0], "ec2: on the diameter there; 0.425 by default"),
        ("punching", "v_rd_max_factor", [0.2, 0.6], "ec2: punching at the column's face, over ν fcd; 0.4 by default"),
        ("punching", "k_max", [1.0, 3.0], "ec2: the most that links multiply the resistance to punching; 1.5 by default"),
    ];
    table
        .map(|(users, name, [least, most], help)| {
            (users, Parameter::quantity(name, "", help).at_least(least).at_most(most))
        })
        .to_vec()
}

impl National {
    pub fn read(input: &Value, gamma_c: f64) -> Self {
        let or = |key: &str, recommended: f64| input.optional_number(key).unwrap_or(recommended);
        Self {
            c_rd_c: or("c_rd_c", 0.18 / gamma_c),
            v_min: or("v_min_factor", 0.035),
            cot_theta_max: or("cot_theta_max", 2.5),
            greatest_ratio: or("max_steel_ratio", 0.04),
            theta_0: or("theta_0", 0.005),
            curvature_factor: input.optional_number("curvature_factor"),
            k3: or("crack_k3", 3.4),
            k4: or("crack_k4", 0.425),
            // Both are lower than in the first printing, and come from its later corrections.
            v_rd_max: or("v_rd_max_factor", 0.4),
            k_max: or("k_max", 1.5),
        }
    }
}
