-- A protocol parser: takes a stream byte by byte, and obeys each frame whose checksum is right.
local rounds = tonumber((...))
local frames, start, longest = 100, 126, 16

local stream, payload, registers = {}, {}, { 0, 0, 0, 0, 0, 0, 0, 0 }
local state, command, wanted, count, check, good, bad, seed = "hunting", 0, 0, 0, 0, 0, 0, 1

local function random(limit)
  seed = (seed * 25173 + 13849) % 65536
  return seed % 251 % limit
end

local function put(b)
  stream[#stream + 1] = b
  check = (check + b) % 256
end

-- One frame in ten is damaged, and noise follows one in four.
local function send()
  put(start)
  check = 0
  put(random(8))
  local n = 2 + random(longest - 1)
  put(n)
  for _ = 1, n do put(random(251)) end
  put(random(10) == 0 and random(251) or check)
  if random(4) == 0 then put(random(251)) end
end

local function obey()
  local at = command + 1
  if command < 6 then
    registers[at] = payload[1] * 256 + payload[2]
  else
    for k = 1, count do registers[at] = (registers[at] + payload[k]) % 65536 end
  end
  good = good + 1
end

local function feed(b)
  if state == "payload" then
    count, check = count + 1, check + b
    payload[count] = b
    if count == wanted then state = "checksum" end
  elseif state == "hunting" then
    if b == start then state = "command" end
  elseif state == "command" then
    if b < 8 then command, check, state = b, b, "length" else state = "hunting" end
  elseif state == "length" then
    if b >= 2 and b <= longest then wanted, count, check, state = b, 0, check + b, "payload" else state = "hunting" end
  else
    if b == check % 256 then obey() else bad = bad + 1 end
    state = "hunting"
  end
end

for _ = 1, frames do send() end
local sum = 0
for pass = 1, rounds do
  for i = 1, #stream do feed(stream[i]) end
  sum = (sum * 31 + registers[pass % 8 + 1] + good + bad * 7) % 1000003
end
print(sum)
