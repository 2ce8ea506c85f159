unit evens;
interface
function IsEven(n: integer): boolean;
implementation
uses odds;
function IsEven(n: integer): boolean; begin IsEven := (n = 0) or IsOdd(n - 1) end;
initialization writeln('evens starts')
finalization writeln('evens ends'); flush(output)
end.
