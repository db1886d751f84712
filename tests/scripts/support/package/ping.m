import "inner/pong.m": IsOddByPong;
function IsEvenByPing(n) return n eq 0 or IsOddByPong(n - 1); end function;
function NeverCalled(f) return EllipticCurve(f), Graph<3 | {1, 2}>, quo<GrpFP : f | f.1^2 = 1>; end function;
intrinsic Parity(n::RngIntElt) -> BoolElt {Whether n is even.} return IsEvenByPing(n); end intrinsic
intrinsic Kind(x::RngIntElt) -> {RngIntElt}, MonStgElt {The special one.} return "integer"; end intrinsic
intrinsic Kind(x::RngElt) -> MonStgElt {"} return "element"; end intrinsic
intrinsic Kind(x::RngUPolElt[FldFin]) -> MonStgElt {"} return "modular"; end intrinsic
