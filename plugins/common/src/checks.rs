//! Refusals and warnings, worded once.

use dovela_plugin::{Parameter, Problem, Result, Value, Working};
use std::ops::RangeInclusive;

/// The one key of several that was given.
pub fn one_of<'k>(input: &Value, keys: &[&'k str]) -> Result<&'k str> {
    let given: Vec<&str> = keys.iter().copied().filter(|key| input.get(key).is_some()).collect();
    let help = format!("give exactly one of `{}`", keys.join("`, `"));
    match given[..] {
        [only] => Ok(only),
        [] => Err(Problem::new(keys[0], format!("`{}` is missing", keys.join("` or `")), help)),
        [first, second, ..] => Err(Problem::new(second, format!("`{first}` and `{second}` exclude each other"), help)),
    }
}

/// A list whose length is within limits.
pub fn sized<'v>(input: &'v Value, key: &str, allowed: RangeInclusive<usize>) -> Result<&'v [Value]> {
    let items = input.list(key);
    if allowed.contains(&items.len()) {
        return Ok(items);
    }
    let message = format!("`{key}` has {} entries", items.len());
    Err(Problem::new(key, message, format!("give from {} to {}", allowed.start(), allowed.end())))
}

/// Refuses the first of the keys that was given.
pub fn refuse_unused(input: &Value, keys: &[&str], reason: &str) -> Result<()> {
    match keys.iter().find(|key| input.get(key).is_some()) {
        Some(key) => Err(Problem::new(*key, format!("`{key}` is unused: {reason}"), "leave it out")),
        None => Ok(()),
    }
}

/// Reports those of the keys that differ from their defaults as having no effect. They are not refused, since one
/// description of a site serves all of a code's calculations.
pub fn warn_unused(input: &Value, described: &[Parameter], keys: &[&str], reason: &str, working: &mut Working) {
    for Parameter { name, default, .. } in described.iter().filter(|own| keys.contains(&own.name.as_str())) {
        if input.get(name) != default.as_ref() {
            working.host.warn(Problem::new(name, format!("`{name}` is unused: {reason}"), ""));
        }
    }
}

/// The result rests on a rule that has not been checked against the standard or another program.
pub fn unconfirmed(rule: &str, working: &mut Working) {
    let message = format!("this rests on unconfirmed rules: {rule}");
    working.host.warn(Problem::new("", message, "check them against the standard"));
}

/// The result rests on Dovela's own choice.
pub fn decided(choice: &str, working: &mut Working) {
    working.host.warn(Problem::new("", format!("where the code is silent, this assumes that {choice}"), ""));
}

/// Places a problem inside the input at `path`.
pub fn inside(path: &str, problem: Problem) -> Problem {
    let dot = if problem.field.is_empty() { "" } else { "." };
    Problem::new(format!("{path}{dot}{}", problem.field), problem.message, problem.help)
}
