import "../ping.m": IsEvenByPing;
function IsOddByPong(n) return n ne 0 and IsEvenByPing(n - 1); end function;
