program conditions;
uses metric;
const Version = 3; Debug = false;
type Pair = array[1..2] of word;
{$define fast}
begin
  {$if Version > 3} writeln('a'); {$elseif Version = 3} writeln('b'); {$else} writeln('c'); {$endif}
  {$if (Version * 2 + 1 >= 7) and not Debug} writeln('arithmetic'); {$ifend}
  {$if defined(fast) and not defined(slow)} writeln('defined'); {$endif}
  {$if declared(Pair) and declared(Scale) and not declared(Hidden)} writeln('declared'); {$endif}
  {$if declared(Nothing) and (Nothing > 1)} writeln('wrong'); {$else} writeln('stops early'); {$endif}
  {$if (sizeof(word) = 2) and (sizeof(int64) = sizeof(double))} writeln('sizes'); {$endif}
  {$if Step <> 10} {$if what ever} {$endif} {$else} writeln('from a unit'); {$endif}
  {$if true} writeln('first'); {$elseif true} writeln('second'); {$endif}
end.
