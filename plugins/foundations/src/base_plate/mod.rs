//! `base_plate`: an I column on an unstiffened plate, with a row of bolts outside each flange (SE-A 8.8.1).

pub mod bolts;
pub mod joint;

use crate::inputs::{count, load, numbers, partial_factor, quantities, ratio, require, size, small_size};
use crate::materials;
use crate::shallow::resultant::Loads;
use crate::sheet::{Calculation, Sheet};
use bolts::{Bolt, Grade};
use dovela_plugin::{Host, Parameter, Result, Value};
use joint::{Column, Joint, Plate, Setting};

pub const STANDARD: &str = "CTE DB SE-A (2006), EN 1993-1-8:2005, EHE-08";
pub const OMITTED: [&str; 1] =
    ["the welds of base plates, and their bolts' cone failure, pull-out, prying and bearing in holes"];
const FOUNDATION: [&str; 3] = ["foundation_length", "foundation_width", "foundation_thickness"];

/// What [`Plate::read`] needs.
pub fn plate_inputs() -> Vec<Parameter> {
    vec![
        small_size("plate_length", "Along the column's depth"),
        small_size("plate_width", "Along its flanges"),
        small_size("plate_thickness", "Up to 63 mm").at_most(0.063),
        small_size("bolt_diameter", "12, 16, 20, 24, 27, 30 or 36 mm"),
        count("bolts_per_row", [1.0, 20.0], "There is a row outside each flange"),
        small_size("bolt_offset", "From the column's axis to a row"),
    ]
}

/// What [`Setting::read`] and [`Grade::read`] need.
pub fn setting_inputs() -> Vec<Parameter> {
    vec![
        materials::concrete().required(),
        Parameter::text("bolt_grade", "4.6, 5.6, 6.8, 8.8, B400S or B500S").required(),
        size(FOUNDATION[0], "Of the concrete under it; give all three sizes, or none"),
        size(FOUNDATION[1], "Likewise"),
        size(FOUNDATION[2], "Likewise"),
        ratio("friction_coefficient", "Under the plate; 0.3 on special grout").at_most(1.0).default(0.2),
        partial_factor("gamma_m0", "On the plate").default(1.05),
        partial_factor("gamma_m2", "On the bolts").default(1.25),
        materials::gamma_c(),
    ]
}

pub fn calculation() -> Calculation {
    let inputs = [
        vec![
            Parameter::section("section", "The column: an I with equal flanges").required(),
            Parameter::text("steel", "Of the plate: S235, S275 or S355").required(),
        ],
        plate_inputs().into_iter().map(Parameter::required).collect(),
        vec![
            load("n_ed", "kN", "Factored, and positive in tension").required(),
            load("my_ed", "kN*m", "Factored, about the strong axis").default(0.0),
            load("vz_ed", "kN", "Factored, along the web").default(0.0),
        ],
        setting_inputs(),
    ];
    let outputs = quantities(&[
        ["k_j", "", "Concentration factor"],
        ["f_jd", "MPa", "Bearing strength of the joint"],
        ["bearing_width", "mm", "How far the plate bears beyond the column"],
        ["n_c_rd", "kN", "Resistance to centred compression"],
        ["compression_force", "kN", "Under one flange"],
        ["tension_force", "kN", "In one row of bolts"],
        ["f_t_rd", "kN", "Of one bolt, in tension"],
        ["f_vb_rd", "kN", "Of one bolt, in shear"],
        ["v_rd", "kN", "Of friction and bolts"],
        ["anchorage_length", "mm", "Of straight ribbed bars, for their full strength"],
        ["utilisation_concrete", "", "Under a flange"],
        ["utilisation_plate", "", "In bending, at the bolts"],
        ["utilisation_bolts", "", "In tension and shear"],
        ["utilisation_shear", "", "Of the joint"],
        ["utilisation", "", "The greatest"],
    ]);
    let help = "A column's base plate and anchor bolts";
    Calculation { name: "base_plate", help, standard: STANDARD, inputs: inputs.concat(), outputs, run }
}

impl Plate {
    pub fn read(input: &Value) -> Result<Self> {
        let keys = ["plate_length", "plate_width", "plate_thickness", "bolt_diameter", "bolts_per_row", "bolt_offset"];
        let [length, width, thickness, diameter, per_row, offset] = numbers(input, keys)?;
        Ok(Self { sides: [length, width], thickness, bolt: Bolt::new(diameter, Grade::read(input)?)?, per_row, offset })
    }
}

impl Setting {
    pub fn read(input: &Value, host: &mut Host) -> Result<Self> {
        let keys = ["friction_coefficient", "gamma_m0", "gamma_m2", "gamma_c"];
        let [friction, gamma_m0, gamma_m2, gamma_c] = numbers(input, keys)?;
        let (foundation, absent) =
            (numbers(input, FOUNDATION).ok(), FOUNDATION.iter().find(|key| input.get(key).is_none()));
        let is_whole = foundation.is_some() || FOUNDATION.iter().all(|key| input.get(key).is_none());
        let message = "the foundation needs its length, its width and its thickness";
        require(is_whole, absent.unwrap_or(&""), message, "give all three, or none")?;
        Ok(Self { fck: materials::fck(input, host)?, foundation, friction, gamma_m0, gamma_m2, gamma_c })
    }
}

fn run(input: &Value, host: &mut Host, sheet: &mut Sheet) -> Result<()> {
    let (column, strength) =
        (Column::read(input.field("section")?)?, materials::plate_strength(input.text("steel")?, host)?);
    let joint = Joint::new(column, Plate::read(input)?, strength, Setting::read(input, host)?)?;
    let [tension, moment, shear] = numbers(input, ["n_ed", "my_ed", "vz_ed"])?;
    sheet.omit(&OMITTED);
    sheet.omit(&["bending and shear about the weak axis"]);
    joint.check(&Loads::exerted([shear, 0.0, tension, 0.0, moment, 0.0]), sheet)
}
