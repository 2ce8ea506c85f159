{ The interface between the blinker's firmware and its scripts. }
unit lamp;

interface

procedure led(lit: boolean); external;
procedure delay(ms: word); external; waits;   { the chip sleeps while all of a script waits }

procedure tick; optional;                     { twice a second; a script has this, or up to four tasks }

implementation

end.
