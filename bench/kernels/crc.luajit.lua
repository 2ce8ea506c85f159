-- A table-driven CRC-32 for LuaJIT, which has functions in place of the bit operators.
local bit = require "bit"
local band, bnot, bxor, rshift = bit.band, bit.bnot, bit.bxor, bit.rshift
local rounds = tonumber((...))
local size = 1024

local entries = {}
for i = 0, 255 do
  local entry = i
  for _ = 1, 8 do
    if band(entry, 1) ~= 0 then entry = bxor(rshift(entry, 1), 0xEDB88320) else entry = rshift(entry, 1) end
  end
  entries[i] = entry
end

---@param buffer integer[]
---@return integer
local function crc32(buffer)
  local crc = bnot(0)
  for i = 1, size do crc = bxor(entries[band(bxor(crc, buffer[i]), 0xFF)], rshift(crc, 8)) end
  return bnot(crc)
end

local buffer, sum = {}, 0
for i = 1, size do buffer[i] = i * 7 % 256 end
for pass = 1, rounds do
  buffer[1] = pass % 256
  sum = (sum * 31 + rshift(crc32(buffer), 8)) % 1000003
end
print(sum)
