{ A cast takes the low bits of a sum, a difference or a product, which therefore cannot overflow. }
type ticks = cardinal;
const folded = word(maxint * 3 + 7);
var early, late: cardinal; big, least: integer; small: word;
begin
  early := 4294967000; late := 704; big := maxint; least := -maxint - 1; small := 65535;
  writeln(cardinal(late - early), ' ', ticks((late - early)), ' ', integer(late - early), ' ', integer(early - late));
  writeln(word(late - early), ' ', byte(late - early), ' ', shortint(late - early), ' ', ord(char(late - early)));
  writeln(integer(big + 1), ' ', integer(least - 1), ' ', integer(-least), ' ', cardinal(-early));
  writeln(cardinal(early + early), ' ', cardinal(early * 31 + 7), ' ', word(small * small), ' ', smallint(big * big));
  writeln(cardinal((late - early) * (big + big) - (early + 296)), ' ', cardinal(word(late - early) - early));
  writeln(cardinal((early * 33) xor late), ' ', word((late - early) and 1023), ' ', cardinal((big + big) shl 3));
  writeln(cardinal(early div 2 - early), ' ', cardinal(not (late - early)), ' ', cardinal(late + least));
  writeln(folded, ' ', cardinal(late - early) >= 1000, ' ', byte(late + 1 > 704))
end.
