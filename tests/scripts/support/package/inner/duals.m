// The dual numbers a + b e, with e^2 = 0.
declare type Duals[DualElt];
declare type DualElt: RngElt;
declare attributes DualElt: a, b;
intrinsic DualNumber(a::RngElt, b::RngElt) -> DualElt {a + b e.}
    x := New(DualElt); x`a := a; x`b := b;
    return x;
end intrinsic;
intrinsic Print(x::DualElt) {Prints it.} printf "%o + %o e", x`a, x`b; end intrinsic;
intrinsic '+'(x::DualElt, y::DualElt) -> DualElt {The sum.} return DualNumber(x`a + y`a, x`b + y`b); end intrinsic;
intrinsic '*'(x::DualElt, y::DualElt) -> DualElt {The product.} return DualNumber(x`a*y`a, x`a*y`b + x`b*y`a); end intrinsic;
intrinsic '-'(x::DualElt) -> DualElt {The negative.} return DualNumber(-x`a, -x`b); end intrinsic;
intrinsic 'eq'(x::DualElt, y::DualElt) -> BoolElt {Equality.} return x`a eq y`a and x`b eq y`b; end intrinsic;
intrinsic IsCoercible(D::Duals, x::.) -> BoolElt, . {Coercion.}
    if Type(x) eq RngIntElt then return true, DualNumber(x, 0); end if;
    return false, "not an integer";
end intrinsic;
