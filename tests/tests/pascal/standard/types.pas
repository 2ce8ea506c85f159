{ Enumerations, subranges, arrays, records with variants, `with` and packing. }
program types(output);
type suit = (clubs, diamonds, hearts, spades); shape = (circle, box);
  figure = record
    name: packed array[1..4] of char;
    case kind: shape of
      circle: (radius: real);
      box: (width: integer; case square: boolean of true: (); false: (height: integer))
  end;
  nothing = record end;
var s: suit; cube: array[-1..1, suit, 'a'..'c'] of integer; f, g: figure; i: -1..1; c: char; n, m: nothing;
  figures: array[1..2] of figure; k: integer;
  loose: array[1..8] of char; tight: packed array[1..4] of char;
  far: array[2147483645..2147483647] of boolean;

procedure byvalue(f: figure; empty: nothing); begin f.width := 0; write(f.width:2) end;

begin
  for i := -1 to 1 do for s := clubs to spades do for c := 'a' to 'c' do cube[i, s, c] := i * 100 + ord(s) * 10 + ord(c) - 97;
  cube[0] := cube[-1]; writeln(cube[0][hearts]['b']:4, cube[1, spades, 'c']:4, ord(succ(clubs)):2, ord(pred(spades)):2);
  with f do begin name := 'crat'; kind := box; width := 3; square := false; height := 4 end;
  g := f; byvalue(g, n); m := n; writeln(g.name:6, g.width * g.height:3, g.name < 'crib', g.name = f.name);
  k := 1; with figures[k] do begin k := 2; kind := circle; radius := 1.5 end; writeln(figures[1].radius:4:1);
  for k := 1 to 8 do loose[k] := chr(ord('a') + k - 1);
  pack(loose, 3, tight); unpack(tight, loose, 5); write(tight, ' ');
  for k := 8 downto 1 do write(loose[k]); writeln;
  for k := maxint - 2 to maxint do far[k] := odd(k); writeln(far[maxint], far[maxint - 1])
end.
