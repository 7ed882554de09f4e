//! A page being written. Every text passes through [`escaped`].

use crate::Language;
use dovela_output::figures;
use dovela_output::plot::Format;
use dovela_proto::v1::{Diagnostic, Plot, PluginVersion, Severity, Step};

/// Of a table.
pub const MOST_ROWS: usize = 500;

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn unit_text(unit: &str) -> String {
    unit.replace('*', "·").replace("m2", "m²").replace("m3", "m³").replace("m4", "m⁴").replace("s2", "s²")
}

pub fn quantity(value: f64, unit: &str) -> String {
    format!("{} {}", figures(value, unit), unit_text(unit)).trim_end().to_owned()
}

/// Markup that is safe to write.
pub struct Cell(pub String);

impl<T: AsRef<str>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self(escaped(text.as_ref()))
    }
}

pub fn number(value: f64, unit: &str) -> Cell {
    figures(value, unit).into()
}

pub struct Page {
    pub language: Language,
    banners: String,
    contents: String,
    body: String,
}

impl Page {
    pub fn new(language: Language) -> Self {
        Self { language, banners: String::new(), contents: String::new(), body: String::new() }
    }

    pub fn markup(&mut self, markup: &str) {
        self.body += markup;
    }

    /// At the top of the page. `tone` is a class of the style sheet.
    pub fn banner(&mut self, tone: &str, verdict: &str, detail: &str) {
        self.banners += &format!("<p class=\"verdict {tone}\"><b>{}</b> {}</p>\n", escaped(verdict), escaped(detail));
    }

    pub fn chapter(&mut self, id: &str, english: &str) {
        let title = escaped(self.language.say(english));
        self.contents += &format!("<a href=\"#{id}-chapter\">{title}</a>");
        self.body += &format!("<h2 id=\"{id}-chapter\">{title}</h2>\n");
    }

    pub fn heading(&mut self, english: &str, parts: &[&dyn ToString]) {
        self.body += &format!("<h3>{}</h3>\n", escaped(&self.language.fill(english, parts)));
    }

    pub fn text(&mut self, class: &str, text: &str) {
        self.body += &format!("<p class=\"{class}\">{}</p>\n", escaped(text));
    }

    pub fn note(&mut self, english: &str, parts: &[&dyn ToString]) {
        self.text("quiet", &self.language.fill(english, parts));
    }

    /// A note that must not be missed.
    pub fn remark(&mut self, english: &str, parts: &[&dyn ToString]) {
        self.text("remark", &self.language.fill(english, parts));
    }

    pub fn list(&mut self, items: impl IntoIterator<Item = String>) {
        let items: Vec<String> = items.into_iter().collect();
        let shown: String = items.iter().take(MOST_ROWS).map(|item| format!("<li>{}</li>\n", escaped(item))).collect();
        self.body += &format!("<ul>\n{shown}</ul>\n");
        self.left_out(items.len(), MOST_ROWS);
    }

    fn left_out(&mut self, count: usize, most: usize) {
        if count > most {
            self.remark("The first {} of {} rows are shown; the rest are left out.", &[&most, &count]);
        }
    }

    /// Nothing if it has no rows. `columns` is like `Member|#Length (m)|*Definition|#=fx (kN)`: `#` marks numbers, `*`
    /// long text and `=` a symbol, which like a unit is not translated.
    pub fn table(&mut self, columns: &str, rows: impl IntoIterator<Item = Vec<Cell>>) {
        self.table_of(MOST_ROWS, columns, rows);
    }

    /// A table under a title of its own.
    pub fn titled(&mut self, english: &str, columns: &str, rows: impl IntoIterator<Item = Vec<Cell>>) {
        let mut rows = rows.into_iter().peekable();
        if rows.peek().is_some() {
            self.body += &format!("<h5>{}</h5>\n", escaped(self.language.say(english)));
        }
        self.table(columns, rows);
    }

    fn table_of(&mut self, most: usize, columns: &str, rows: impl IntoIterator<Item = Vec<Cell>>) {
        let mut rows = rows.into_iter();
        let shown: Vec<Vec<Cell>> = rows.by_ref().take(most).collect();
        if shown.is_empty() {
            return;
        }
        let is_blank = |i: usize| shown.iter().all(|row| row.get(i).is_none_or(|cell| cell.0.is_empty()));
        let columns: Vec<(usize, &str)> =
            columns.split('|').enumerate().filter(|&(i, column)| !(column.starts_with('*') && is_blank(i))).collect();
        let class = |column: &str| match column.chars().next() {
            Some('#') => " class=\"number\"",
            Some('*') => " class=\"long\"",
            _ => "",
        };
        self.body += "<div class=\"table\"><table><thead><tr>";
        for (_, column) in &columns {
            let title = column.trim_start_matches(['#', '*']);
            let (name, unit) = title.split_at(title.find(" (").unwrap_or(title.len()));
            let name = name.strip_prefix('=').unwrap_or_else(|| self.language.say(name));
            self.body += &format!("<th{}>{}{}</th>", class(column), escaped(name), escaped(unit));
        }
        self.body += "</tr></thead><tbody>\n";
        for row in &shown {
            let cells =
                columns.iter().filter_map(|(i, column)| Some(format!("<td{}>{}</td>", class(column), row.get(*i)?.0)));
            self.body += &format!("<tr>{}</tr>\n", cells.collect::<String>());
        }
        self.body += "</tbody></table></div>\n";
        self.left_out(most.saturating_add(rows.count()), most);
    }

    pub fn working(&mut self, steps: &[Step]) {
        let language = self.language;
        let row = |Step { symbol, formula, value, display_unit, clause, .. }: &Step| {
            let unit = unit_text(display_unit);
            let (formula, clause) = (language.formula(formula), language.clause(clause));
            vec![symbol.into(), formula.into(), number(*value, display_unit), unit.into(), clause.into()]
        };
        self.markup("<div class=\"working\">");
        self.table_of(usize::MAX, "*Symbol|*Formula|#Value|Unit|*Clause", steps.iter().map(row));
        self.markup("</div>\n");
    }

    pub fn diagnostics(&mut self, all: &[Diagnostic]) {
        let language = self.language;
        let mut all: Vec<_> = all.iter().collect();
        all.sort_by_key(|own| own.severity() == Severity::Warning);
        let row = |own: &Diagnostic| {
            let severity = language.say(if own.severity() == Severity::Warning { "Warning" } else { "Error" });
            let [message, help] = [&own.message, &own.help].map(|text| language.notice(text).into());
            vec![severity.into(), (&own.path).into(), message, help]
        };
        if all.is_empty() {
            self.note("There were no warnings.", &[]);
        }
        self.table("Kind|Place|Message|Advice", all.into_iter().map(row));
    }

    /// The names of the axes are translated here; the titles and the labels may be the user's.
    pub fn plots<'a>(&mut self, plots: impl IntoIterator<Item = &'a Plot>) {
        self.markup("<div class=\"plots\">");
        for plot in plots {
            let [x, y] = [&plot.x, &plot.y].map(|name| self.language.term(name));
            let picture = Format::Svg.draw(&[Plot { x, y, ..plot.clone() }]);
            let is_dotted = plot.curves.last().is_some_and(|own| own.label == crate::demands::LABEL);
            let class = if is_dotted { " class=\"dotted\"" } else { "" };
            self.body += &format!("<figure{class}>{}</figure>\n", String::from_utf8_lossy(&picture));
        }
        self.markup("</div>\n");
    }

    /// The version and the plugins are those that did the work, which may be a server's.
    pub fn finish(
        mut self,
        kind: &str,
        title: &str,
        source: &str,
        (version, plugins): (&str, &[PluginVersion]),
    ) -> String {
        let language = self.language;
        self.chapter("plugins", "Plugins");
        let row = |own: &PluginVersion| [&own.name, &own.version, &own.hash].map(|text| text.clone().into()).into();
        self.table("Plugin|Version|SHA-256", plugins.iter().map(row));
        self.chapter("signature", "Signature");
        self.note("Whoever signs has reviewed the inputs, the assumptions and what was not checked.", &[]);
        let blanks =
            ["Name", "Licence number", "Date", "Signature"].map(|own| format!("<span>{}</span>", language.say(own)));
        let Self { banners, contents, body, .. } = self;
        let english = if language == Language::English {
            String::new()
        } else {
            let notice = "The plugins' symbols, descriptions and less usual formulas, the keys of the model file, and \
                          messages marked [en] stay in English. Numbers have a decimal point.";
            format!("<p class=\"quiet\">{}</p>", language.say(notice))
        };
        format!(
            "<!DOCTYPE html>\n<html lang=\"{code}\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; \
             script-src 'unsafe-inline'; style-src 'unsafe-inline'\">\n<link rel=\"icon\" href=\"data:,\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n\
             <header>\n<p class=\"kind\">{kind}</p>\n<h1>{title}</h1>\n<p>{source} · Dovela {version}</p>\n\
             {banners}{english}</header>\n<nav><div>{contents}</div></nav>\n\
             <main>\n{body}<div class=\"signature\">{blanks}</div>\n</main>\n</body>\n</html>\n",
            code = language.code(),
            title = escaped(title),
            style = include_str!("../viewer/report.css"),
            kind = language.say(kind),
            source = escaped(source),
            version = escaped(version),
            blanks = blanks.concat(),
        )
    }
}
