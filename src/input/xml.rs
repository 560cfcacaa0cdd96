//! XML metadata, parsed within bounds.

use roxmltree::Document;

const DEEPEST: usize = 64;

/// The parser recurses, so absurd nesting is refused before it can exhaust the stack.
pub(super) fn parse(text: &str) -> Result<Document<'_>, String> {
    let mut depth = 0usize;
    for tag in text.split('<').skip(1) {
        let mut quote = None;
        let closes = |c: char| {
            quote = if quote == Some(c) { None } else { quote.or(matches!(c, '"' | '\'').then_some(c)) };
            c == '>' && quote.is_none()
        };
        match tag.split(closes).next().unwrap_or_default() {
            inside if inside.starts_with('/') => depth = depth.saturating_sub(1),
            inside if inside.starts_with(['?', '!']) || inside.ends_with('/') => {}
            _ => depth += 1,
        }
        if depth > DEEPEST {
            return Err(format!("elements are nested more than {DEEPEST} deep"));
        }
    }
    Document::parse(text.trim()).map_err(|fault| fault.to_string())
}
