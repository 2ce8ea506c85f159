-- Sums in 64 bits: a meter adds up its readings, which are beyond 32 bits, and the seconds that they took.
local rounds = tonumber((...))
local samples = 1000

local reading, seed = {}, 1
for i = 1, samples do
  seed = (seed * 25173 + 13849) % 65536
  reading[i] = seed * 1000003
end
local seconds, sum = 0, 0
for pass = 1, rounds do
  local energy = pass
  for i = 1, samples do
    energy = energy + reading[i]
    seconds = seconds + i
  end
  sum = (sum * 31 + energy + seconds) % 1000003
end
print(sum)
