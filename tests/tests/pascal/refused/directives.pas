{$macro on}{$define limit := 10}
{$ifndef unix}{$error This needs Unix}{$endif}
{$message fatal 'so does this'}
{$if version > 2}{$endif}
{$H+}{$zerobasedstrings on}
{$bitpacking on}
type flags = packed array[0..7] of boolean;
{$scopedenums on}
  colour = (red, green);
begin
  writeln(sizeof(flags));
  writeln(limit)
end.
