//! Expressions as they are written.

use winnow::ascii::{digit1, float, multispace0};
use winnow::combinator::{alt, delimited, not, opt, peek, preceded, terminated};
use winnow::error::EmptyError;
use winnow::stream::Location;
use winnow::token::{one_of, take_till, take_while};
use winnow::{LocatingSlice, Parser};

/// In characters.
pub const MOST_LENGTH: usize = 1000;
pub const MOST_NESTING: usize = 32;

/// What is wrong, and at which byte of the expression.
pub struct Mistake(pub usize, pub String);

pub struct Node {
    pub at: usize,
    pub form: Form,
}

pub enum Form {
    Number(f64),
    Text(String),
    /// Such as `stops` or `first.demand`.
    Name(String),
    /// A function or an operator, with its arguments.
    Call(String, Vec<Node>),
}

/// Binary operators from the loosest to the tightest, each with its spellings.
const LEVELS: [&[(&str, &str)]; 5] = [
    &[("or", "or"), ("||", "or")],
    &[("and", "and"), ("&&", "and")],
    &[("<=", "<="), (">=", ">="), ("==", "=="), ("!=", "!="), ("<", "<"), (">", ">")],
    &[("+", "+"), ("-", "-")],
    &[("*", "*"), ("/", "/"), ("%", "%")],
];
const COMPARISONS: usize = 2;

type Input<'a> = LocatingSlice<&'a str>;

pub fn parse(text: &str) -> Result<Node, Mistake> {
    if let Some((at, _)) = text.char_indices().nth(MOST_LENGTH) {
        return Err(Mistake(at, format!("an expression has at most {MOST_LENGTH} characters")));
    }
    let mut reader = Reader { input: LocatingSlice::new(text), depth: 0 };
    let node = reader.level(0)?;
    match reader.at() {
        at if at == text.len() => Ok(node),
        at if text[at..].starts_with('=') => Err(Mistake(at, "equality is written `==`".into())),
        at => Err(Mistake(at, "expected an operator or the end".into())),
    }
}

struct Reader<'a> {
    input: Input<'a>,
    depth: usize,
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.'
}

impl<'a> Reader<'a> {
    fn token<T>(&mut self, parser: impl Parser<Input<'a>, T, EmptyError>) -> Option<T> {
        opt(preceded(multispace0, parser)).parse_next(&mut self.input).ok().flatten()
    }

    /// Where the next token starts.
    fn at(&mut self) -> usize {
        self.token("");
        self.input.current_token_start()
    }

    fn eat(&mut self, symbol: &'static str) -> bool {
        let is_keyword = symbol.starts_with(is_word);
        self.token(terminated(symbol, not(one_of(|c| is_keyword && is_word(c))))).is_some()
    }

    fn expect(&mut self, symbol: &'static str) -> Result<(), Mistake> {
        if self.eat(symbol) { Ok(()) } else { Err(Mistake(self.at(), format!("expected `{symbol}`"))) }
    }

    fn nested(&mut self, level: usize) -> Result<Node, Mistake> {
        self.depth += 1;
        if self.depth > MOST_NESTING {
            return Err(Mistake(self.at(), format!("an expression nests at most {MOST_NESTING} deep")));
        }
        self.level(level).inspect(|_| self.depth -= 1)
    }

    fn level(&mut self, level: usize) -> Result<Node, Mistake> {
        let Some(operators) = LEVELS.get(level) else { return self.atom() };
        let mut node = self.level(level + 1)?;
        loop {
            let at = self.at();
            let Some(&(_, name)) = operators.iter().find(|(spelling, _)| self.eat(spelling)) else { return Ok(node) };
            node = Node { at, form: Form::Call(name.into(), vec![node, self.level(level + 1)?]) };
        }
    }

    fn atom(&mut self) -> Result<Node, Mistake> {
        let at = self.at();
        let quoted = |quote: char| delimited(quote, take_till(0.., quote), quote);
        let form = if self.eat("(") {
            return self.nested(0).and_then(|node| self.expect(")").map(|()| node));
        } else if self.eat("-") {
            Form::Call("-".into(), vec![Node { at, form: Form::Number(0.0) }, self.nested(LEVELS.len())?])
        } else if self.eat("not") || self.eat("!") {
            Form::Call("not".into(), vec![self.nested(COMPARISONS)?])
        } else if let Some(number) = self.token(preceded(peek(digit1), float)) {
            Form::Number(number)
        } else if let Some(text) = self.token(alt((quoted('\''), quoted('"')))) {
            Form::Text(text.into())
        } else if let Some(word) = self.token(take_while(1.., is_word)) {
            if self.eat("(") {
                Form::Call(word.to_lowercase(), self.arguments()?)
            } else {
                Form::Name(word.to_lowercase())
            }
        } else {
            return Err(Mistake(at, "expected a number, a name, text in quotes or `(`".into()));
        };
        Ok(Node { at, form })
    }

    fn arguments(&mut self) -> Result<Vec<Node>, Mistake> {
        let mut arguments = vec![self.nested(0)?];
        while self.eat(",") {
            arguments.push(self.nested(0)?);
        }
        self.expect(")").map(|()| arguments)
    }
}
