//! Help on the symbols that answers hold.

const FACTOR: &str = "\
L, L1, L2, ...
  A correction: a factor that depends on the direction of approach.
  The usual series is right on only one side of a branch cut, and L mends it.
  Its values follow `where`. over=right, or assume(...), often removes it.
Examples
  series((z^2 + z^3)^(3/2), z, 0, 6)
  series((z^2 + z^3)^(3/2), z, 0, 6, over=right)";

const SWITCH: &str = "\
H, H1, H2, ...
  A correction: a factor that is 0 in some directions.
  Its terms appear only beyond a branch cut.
  Its values follow `where`. over=right, or assume(...), often removes it.
Examples
  series(elliptic_k(z), z, 2, 2)";

const ANGLE: &str = "\
Omega, Omega1, ..., Phi, Psi
  A correction: a multiple of pi that depends on the direction of approach.
  It is what log(u*v) lacks of log(u) + log(v) beyond a branch cut.
  It is called Phi or Psi under form=phi or form=psi.
  Its values follow `where`. over=right, or assume(...), often removes it.
Examples
  series(log(z^2 + z^3), z, 0, 3)
  series(log(z^2 + z^3), z, 0, 3, over=right)";

const REMAINDER: &str = "\
O(u)
  Terms that are not known, and are at most a constant times u near the point.
  O(u, [z, z0]) names the point.
  As the order, the little o(z^3) asks for the terms up to and with z^3.
  truncate(s) drops the remainder.
Examples
  (1 + x + O(x^2))^2
  series(sin(z), z, 0, o(z^3))";

const PROVISO: &str = "\
provided condition
  The answer holds only where the condition on parameters does.
  All that is computed from it says so.
  assume(...) makes it a fact, and subs(s, a=value) works out another case.
Examples
  series(tan(z), z, a, 2)";

const LAST: &str = "\
_
  The last result that was shown. It is also written %.";

pub(super) fn about(topic: &str) -> Option<&'static str> {
    match topic.trim_end_matches(|last: char| last.is_ascii_digit() || last == '_') {
        "L" => Some(FACTOR),
        "H" => Some(SWITCH),
        "Omega" | "Ω" | "Phi" | "Psi" => Some(ANGLE),
        "O" | "o" => Some(REMAINDER),
        "provided" => Some(PROVISO),
        "" => Some(LAST),
        _ => None,
    }
}
