//! The checks of single fields, which every kind of object shares.

use super::Validator;
use dovela_model::parameters::finite;
use dovela_model::{Freedom, Freedoms, Place, Reason, Vector};
use dovela_proto::v1;

impl Validator<'_> {
    /// A value of an enumeration, which a typed model can have beyond those that this version knows.
    pub(super) fn choice<T: TryFrom<i32>>(&mut self, number: i32, place: Place) -> Option<T> {
        let unknown = || format!("the choice numbered {number} is not known");
        T::try_from(number).ok().or_else(|| {
            self.diagnostics.refuse(Reason::InvalidValue, place, unknown(), "use one from this server's proto")
        })
    }

    pub(super) fn required<T>(&mut self, value: Option<T>, key: &str, place: Place) -> Option<T> {
        value.or_else(|| {
            self.diagnostics.refuse(
                Reason::Missing,
                place.key(key),
                format!("`{key}` is missing"),
                format!("add `{key}`"),
            )
        })
    }

    pub(super) fn finite(&mut self, value: f64, place: Place) -> Option<f64> {
        finite(value, place, self.diagnostics)
    }

    /// A finite value that keeps a rule such as "greater than zero".
    pub(super) fn obeying(&mut self, value: f64, keeps: bool, rule: &str, place: Place) -> Option<f64> {
        self.finite(value, place)?;
        if keeps {
            return Some(value);
        }
        let message = format!("this is {}, and must be {rule}", dovela_model::units::compact(value));
        self.diagnostics.refuse(Reason::InvalidValue, place, message, format!("make it {rule}"))
    }

    /// A count from `least` to `most`.
    pub(super) fn count(
        &mut self,
        given: Option<u32>,
        default: u32,
        [least, most]: [u32; 2],
        place: Place,
    ) -> Option<usize> {
        let count = given.unwrap_or(default);
        self.obeying(count.into(), (least..=most).contains(&count), &format!("from {least} to {most}"), place)
            .map(|_| count as usize)
    }

    pub(super) fn positive(&mut self, value: f64, place: Place) -> Option<f64> {
        self.obeying(value, value > 0.0, "greater than zero", place)
    }

    pub(super) fn required_size(&mut self, value: Option<f64>, key: &str, place: Place) -> Option<f64> {
        self.required(value, key, place).and_then(|value| self.positive(value, place.key(key)))
    }

    /// The inner `None` if it was not given.
    pub(super) fn optional_size(&mut self, value: Option<f64>, place: Place) -> Option<Option<f64>> {
        value.map_or(Some(None), |value| self.positive(value, place).map(Some))
    }

    /// A unit vector, or `default` if it was not given.
    pub(super) fn direction(&mut self, values: &[f64], default: Vector, place: Place) -> Option<Vector> {
        if values.is_empty() {
            return Some(default);
        }
        self.vector(values, place)?.try_normalize(1e-30).or_else(|| {
            self.diagnostics.refuse(
                Reason::InvalidValue,
                place,
                "this direction has no length",
                "write one such as [1, 0, 0]",
            )
        })
    }

    /// Refuses each key that was written but is not among those that go with `what`.
    pub(super) fn only_keys(
        &mut self,
        written: &[(&str, bool)],
        allowed: &[&str],
        what: &str,
        place: Place,
    ) -> Option<()> {
        let errors = self.diagnostics.error_count();
        for (key, _) in written.iter().filter(|(key, is_written)| *is_written && !allowed.contains(key)) {
            let help = format!("remove it; {what} goes with {}", allowed.join(", "));
            self.diagnostics.error(
                Reason::Unsupported,
                place.key(key),
                format!("`{key}` does not go with {what}"),
                help,
            );
        }
        (self.diagnostics.error_count() == errors).then_some(())
    }

    pub(super) fn at_least_zero(&mut self, value: f64, place: Place) -> Option<f64> {
        self.obeying(value, value >= 0.0, "zero or more", place)
    }

    pub(super) fn vector(&mut self, values: &[f64], place: Place) -> Option<Vector> {
        if values.len() != 3 {
            let help = "write [x, y, z], and put a number with a decimal comma in quotes";
            return self.diagnostics.refuse(
                Reason::InvalidValue,
                place,
                format!("this needs 3 numbers, and has {}", values.len()),
                help,
            );
        }
        let checked: [Option<f64>; 3] = std::array::from_fn(|i| self.finite(values[i], place.index(i)));
        Some(Vector::new(checked[0]?, checked[1]?, checked[2]?))
    }

    /// Zero if it was not given.
    pub(super) fn optional_vector(&mut self, values: &[f64], place: Place) -> Option<Vector> {
        if values.is_empty() { Some(Vector::zeros()) } else { self.vector(values, place) }
    }

    /// `short_forms` admits `pinned` and `fixed`.
    pub(super) fn freedoms(&mut self, list: &[i32], short_forms: bool, place: Place) -> Freedoms {
        let mut set = Freedoms::NONE;
        for &number in list {
            set = set
                | match self.choice(number, place) {
                    Some(v1::Freedom::Pinned) if short_forms => Freedoms::TRANSLATIONS,
                    Some(v1::Freedom::Fixed) if short_forms => Freedoms::TRANSLATIONS | Freedoms::ROTATIONS,
                    Some(v1::Freedom::Unspecified | v1::Freedom::Pinned | v1::Freedom::Fixed) => {
                        self.diagnostics.error(
                            Reason::InvalidValue,
                            place,
                            "this list takes single freedoms",
                            "name each, as in [\"ry\", \"rz\"]",
                        );
                        Freedoms::NONE
                    }
                    Some(_) => Freedoms::from_iter([Freedom::ALL[number as usize - 1]]),
                    None => Freedoms::NONE,
                };
        }
        set
    }

    /// The stiffnesses, and the freedoms for which one was given.
    pub(super) fn springs(&mut self, springs: Option<v1::Springs>, place: Place) -> ([f64; 6], Freedoms) {
        let v1::Springs { ux, uy, uz, rx, ry, rz } = springs.unwrap_or_default();
        let given = [ux, uy, uz, rx, ry, rz];
        let stiffness = |i: usize| {
            given[i].and_then(|value| self.at_least_zero(value, place.key(Freedom::ALL[i].name()))).unwrap_or(0.0)
        };
        (
            std::array::from_fn(stiffness),
            Freedom::ALL.into_iter().zip(given).filter_map(|(freedom, value)| value.map(|_| freedom)).collect(),
        )
    }

    /// Refuses a global force, or a couple if `first` is `Rx`, that the model's plane would simply swallow.
    pub(super) fn in_plane(&mut self, vector: Vector, first: Freedom, place: Place) -> Option<()> {
        let mobile = self.model.plane.mobile();
        if first
            .group()
            .iter()
            .zip(vector.iter())
            .all(|(freedom, part)| mobile.contains(freedom) || part.abs() <= 1e-9 * vector.norm())
        {
            return Some(());
        }
        let moves: Vec<&str> = (mobile & !Freedoms::WARPING).iter().map(Freedom::name).collect();
        let message =
            format!("this acts where the model's `plane` lets nothing move: only {} are free", moves.join(", "));
        self.diagnostics.refuse(Reason::Unsupported, place, message, "change its direction, or remove `plane`")
    }
}
