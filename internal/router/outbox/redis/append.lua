-- Adds events to a node's queue, all or none, skipping those added lately.
-- KEYS: queue, state, nodes, recent IDs, older IDs.
-- ARGV: node, now, most events, most bytes, and for each event its ID, its
-- expiry (0: never) and itself.
local queue, state, nodes, recent, older = KEYS[1], KEYS[2], KEYS[3], KEYS[4], KEYS[5]
local now, max_events, max_bytes = tonumber(ARGV[2]), tonumber(ARGV[3]), tonumber(ARGV[4])

-- IDs are remembered in two generations. The older is dropped when the newer
-- has reached this age (in milliseconds) or size.
local generation_age, generation_size = 180000, 100000

-- Three fields of the state spare a full queue a search for each event that it refuses.
--   soonest  Nothing in the queue expires before this time.
--   bytes    The queue holds no more. Whoever removes an event leaves this
--            alone, so it is measured anew when it reaches the limit.
--   measure  Not before this time, which grows with the cost of the last one.
local noted = redis.call('HMGET', state, 'soonest', 'bytes', 'measure')
local soonest, bytes, next_measure = tonumber(noted[1] or 0), tonumber(noted[2] or 0), tonumber(noted[3] or 0)
local measured_per_millisecond = 16384

local function note(field, value)
  redis.call('HSET', state, field, string.format('%.0f', value))
end

-- Gives visit each entry's ID, size and expiry, oldest first, and reports
-- whether it stopped that by returning true.
local function search(visit)
  local from = '-'
  repeat
    local entries = redis.call('XRANGE', queue, from, '+', 'COUNT', 64)
    for _, entry in ipairs(entries) do
      if visit(entry[1], #entry[2][2], tonumber(entry[2][4])) then
        return true
      end
      from = '(' .. entry[1]
    end
  until #entries == 0
  return false
end

local fresh, given, fresh_bytes = {}, {}, 0
for i = 5, #ARGV, 3 do
  local id = ARGV[i]
  if not given[id] and redis.call('SISMEMBER', recent, id) == 0 and redis.call('SISMEMBER', older, id) == 0 then
    fresh[#fresh + 1], fresh_bytes = i, fresh_bytes + #ARGV[i + 2]
  end
  given[id] = true
end
if #fresh == 0 then
  return 'done'
elseif #fresh > max_events or fresh_bytes > max_bytes then
  return 'full'
end

local length = redis.call('XLEN', queue)
if length == 0 then
  bytes = 0
  redis.call('ZADD', nodes, 'NX', ARGV[2], ARGV[1])
elseif bytes + fresh_bytes > max_bytes and now >= next_measure then
  bytes = 0
  search(function(_, size) bytes = bytes + size end)
  note('bytes', bytes)
  note('measure', now + math.floor(bytes / measured_per_millisecond))
end

local function fits()
  return length + #fresh <= max_events and bytes + fresh_bytes <= max_bytes
end

-- Drops expired events until the fresh ones fit, and reports whether they do.
local function drop_expired()
  local first_expiry = 2 ^ 53
  local enough = search(function(id, size, expires)
    if expires > now then
      first_expiry = math.min(first_expiry, expires)
    elseif expires > 0 then
      length, bytes = length - redis.call('XDEL', queue, id), math.max(bytes - size, 0)
    end
    return fits()
  end)
  if not enough then
    note('bytes', bytes)
    note('soonest', first_expiry)
  end
  return enough
end

if not fits() and (now < soonest or not drop_expired()) then
  return 'full'
end

note('bytes', bytes + fresh_bytes)
for _, i in ipairs(fresh) do
  redis.call('XADD', queue, '*', 'event', ARGV[i + 2], 'expires', ARGV[i + 1])
  redis.call('SADD', recent, ARGV[i])
  local expires = tonumber(ARGV[i + 1])
  if expires > 0 and expires < soonest then
    soonest = expires
    note('soonest', expires)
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
