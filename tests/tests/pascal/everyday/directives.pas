{$A8,D+,I-,X+}{$warnings off}{$apptype console}{$packrecords c}{$macro on}{$define unused := 1}
function said(c: char; answer: boolean): boolean;
begin write(c); said := answer end;
procedure show(answer: boolean);
begin writeln(' ', answer) end;
begin
  show(said('a', false) and said('b', true));
  {$push}{$booleval on}
  show(said('a', false) and said('b', true));
  show(said('a', true) or said('b', false) or said('c', false));
  show(false and said('a', true));
  if not (said('a', true) or said('b', true)) and said('c', true) then writeln('?') else writeln;
  {$pop}
  show(said('a', true) or said('b', true));
  {$R+,B+}
  show(said('a', true) or said('b', true));
  {$B- as before}
  show(said('a', true) or said('b', true));
  {$assertions off}
  assert(said('?', false));
  {$C+}
  assert(said('!', true)); writeln;
  {$define fast}
  {$if defined(slow) or not defined(fpc)} writeln('first');
  {$elseif defined(fast) and (true or false)} writeln('second');
  {$elseif defined(fast)} writeln('third');
  {$else} writeln('fourth');
  {$endif}
  {$ifdef slow} {$if sizeof(pointer) = 8} {$error never} {$else} writeln('inner'); {$endif} {$endif}
end.
