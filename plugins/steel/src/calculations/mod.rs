//! The nine calculations, with the same inputs in every code.

pub(crate) mod inputs;
mod outputs;
pub(crate) mod read;

use crate::profile::out_of_scope;
use crate::{Code, Forces, Shape, Sheet, deflection, envelope, frames};
use dovela_common::Detail;
use dovela_plugin::{Function, Host, Plugin, Result, Value};

#[derive(Clone, Copy)]
pub enum Check {
    Section,
    Flexural,
    Lateral,
    Member,
    Shear,
    Patch,
    Length,
    Deflection,
    Combinations,
}

/// Each check's name, its help, and the outputs that it has in every code.
const CHECKS: [(Check, [&str; 3]); 9] = [
    (
        Check::Section,
        ["section_resistance", "A section under axial force, bending, shear and torque", "fy n_rd my_rd mz_rd vz_rd"],
    ),
    (
        Check::Flexural,
        ["flexural_buckling", "Buckling of a strut", "n_cr_y n_cr_z lambda_bar_y lambda_bar_z chi_y chi_z chi n_b_rd"],
    ),
    (
        Check::Lateral,
        ["lateral_torsional_buckling", "Lateral-torsional buckling of a beam", "m_cr lambda_bar_lt chi_lt m_b_rd"],
    ),
    (
        Check::Member,
        [
            "member",
            "A member under axial force and bending about both axes",
            "chi_lt utilisation_y utilisation_z utilisation_section",
        ],
    ),
    (Check::Shear, ["shear_buckling", "Shear buckling of the web of an I", "check_required k_tau tau_cr v_b_rd"]),
    (Check::Patch, ["patch_loading", "The web of an I under a transverse force", "f_cr f_rd"]),
    (
        Check::Length,
        [
            "buckling_length",
            "Buckling length of a column, alone or in a frame",
            "eta_top eta_bottom beta buckling_length",
        ],
    ),
    (Check::Deflection, ["deflection", "A deflection or a drift against its limit", "limit required_inertia"]),
    (
        Check::Combinations,
        ["combinations", "Envelope of an effect over the code's combinations", "max min factors_max factors_min"],
    ),
];

/// Adds a code's calculations to its plugin.
pub(crate) fn calculations<C: Code>(plugin: Plugin) -> Plugin {
    CHECKS.into_iter().fold(plugin, |plugin, (check, [name, help, common])| {
        let last = if matches!(check, Check::Length | Check::Combinations) { "" } else { "utilisation" };
        let names: Vec<&str> = [C::outputs(check), common, last].into_iter().flat_map(str::split_whitespace).collect();
        let described = names.iter().map(|name| outputs::describe(name, C::shown_in)).collect();
        plugin.calculation(Function::calculation(name, help, inputs::of(check), described, move |input, working| {
            let mut sheet = Sheet::keeping(Detail::Steps);
            sheet.unused(input, C::UNUSED, "it means nothing in this code");
            if let Some(utilisation) = run(&C::new(input, &mut sheet)?, check, input, working.host, &mut sheet)? {
                sheet.under("").step("utilisation", "the greatest ratio of effect to resistance", utilisation, "");
            }
            sheet.hand_in(&names, C::shown_in, working);
            Ok(())
        }))
    })
}

fn run(code: &impl Code, check: Check, input: &Value, host: &mut Host, sheet: &mut Sheet) -> Result<Option<f64>> {
    let (forces, mut bar) = (Forces::read(input), |sheet: &mut Sheet| read::bar(code, input, host, sheet));
    let utilisation = match check {
        Check::Length => return frames::buckling_length(code, input, sheet).map(|()| None),
        Check::Combinations => return envelope::envelope(code, input, sheet).map(|()| None),
        Check::Deflection => deflection::check(code, input, sheet),
        Check::Section => {
            let bar = bar(sheet)?;
            forces.within_scope(&bar.profile)?;
            code.section(&bar, &forces, sheet)
        }
        Check::Flexural => code.flexural_buckling(&bar(sheet)?, forces.compression, &read::strut(input)?, sheet),
        Check::Lateral => code.lateral_buckling(&bar(sheet)?, forces.moment[0], &read::segment(input, sheet)?, sheet),
        Check::Member => {
            let bar = bar(sheet)?;
            forces.within_scope(&bar.profile)?;
            if matches!(bar.profile.shape, Shape::Channel(_)) && forces.moment != [0.0; 2] {
                return Err(out_of_scope("channels in bending, as they are not doubly symmetric"));
            }
            code.member(&bar, &forces, &read::member(input, sheet)?, sheet)
        }
        Check::Shear => {
            let bar = bar(sheet)?;
            code.shear_buckling(&bar, &forces, &read::panel(&bar, input)?, sheet)
        }
        Check::Patch => {
            let bar = bar(sheet)?;
            code.patch_loading(&bar, &forces, &read::patch(&bar, input, sheet)?, sheet)
        }
    };
    utilisation.map(Some)
}
