{ The interface between the thermostat's firmware and its scripts. }
unit controls;

interface

{ What the firmware provides. }
function temperature: real; external;                { degrees Celsius }
procedure heater(power: boolean); external;
function clock: integer; external;                   { milliseconds; after maxint it starts again at 0 }
procedure delay(ms: integer); external; waits;       { suspends its caller, and not the firmware }
procedure log(const message: string); external;      { writeln goes to the log too }

{ What the firmware calls. A script has `tick`, or tasks, or both. }
procedure tick; optional;                            { ten times a second }
procedure on_button; optional;

implementation

end.
