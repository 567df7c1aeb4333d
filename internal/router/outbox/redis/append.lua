-- Adds events to a node's queue, all or none, skipping those added lately.
-- KEYS: queue, state, nodes, recent IDs, older IDs.
-- ARGV: node, now, limit, and for each event its ID, its expiry (0: never) and itself.
local queue, state, nodes, recent, older = KEYS[1], KEYS[2], KEYS[3], KEYS[4], KEYS[5]
local now, limit = tonumber(ARGV[2]), tonumber(ARGV[3])

-- IDs are remembered in two generations. The older is dropped when the newer
-- has reached this age (in milliseconds) or size.
local generation_age, generation_size = 180000, 100000

-- The state's field 'soonest', if set, is a time before which nothing in the
-- queue expires. It spares a full queue a search for each event that it refuses.
local soonest = tonumber(redis.call('HGET', state, 'soonest') or 0)

-- Drops expired events, oldest first, and reports whether there were enough.
local function drop_expired(wanted)
  if now < soonest then
    return false
  end
  local from, first_expiry = '-', 2 ^ 53
  repeat
    local entries = redis.call('XRANGE', queue, from, '+', 'COUNT', 64)
    for _, entry in ipairs(entries) do
      local expires = tonumber(entry[2][4])
      if expires > now then
        first_expiry = math.min(first_expiry, expires)
      elseif expires > 0 then
        wanted = wanted - redis.call('XDEL', queue, entry[1])
      end
      from = '(' .. entry[1]
    end
    if wanted <= 0 then
      return true
    end
  until #entries == 0
  redis.call('HSET', state, 'soonest', string.format('%.0f', first_expiry))
  return false
end

local fresh, given = {}, {}
for i = 4, #ARGV, 3 do
  local id = ARGV[i]
  if not given[id] and redis.call('SISMEMBER', recent, id) == 0 and redis.call('SISMEMBER', older, id) == 0 then
    fresh[#fresh + 1] = i
  end
  given[id] = true
end
if #fresh == 0 then
  return 'done'
end

local length = redis.call('XLEN', queue)
if #fresh > limit or length + #fresh > limit and not drop_expired(length + #fresh - limit) then
  return 'full'
end
if length == 0 then
  redis.call('ZADD', nodes, 'NX', ARGV[2], ARGV[1])
end

for _, i in ipairs(fresh) do
  redis.call('XADD', queue, '*', 'event', ARGV[i + 2], 'expires', ARGV[i + 1])
  redis.call('SADD', recent, ARGV[i])
  local expires = tonumber(ARGV[i + 1])
  if expires > 0 and expires < soonest then
    soonest = expires
    redis.call('HSET', state, 'soonest', ARGV[i + 1])
  end
end

local left = redis.call('PTTL', recent)
if left < 0 then
  redis.call('PEXPIRE', recent, 3 * generation_age)
elseif left < 2 * generation_age or redis.call('SCARD', recent) >= generation_size then
  redis.call('UNLINK', older)
  redis.call('RENAME', recent, older)
  redis.call('PEXPIRE', older, generation_age)
end
return 'done'
