program including;
{$I settings.inc}
{$include 'limits.inc'}
{$I+}
begin
  {$i greeting.inc};
  if Slots > 1 then {$INCLUDE greeting.inc} else writeln('no');
  {$ifdef roomy} writeln('roomy'); {$else} {$i missing.inc} {$endif}
end.
