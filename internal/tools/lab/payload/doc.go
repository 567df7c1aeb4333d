// Package payload writes and reads what the router carries unread, for the
// simulators at both ends: 5GSM, SMS, LPP, UE policy and the like. The messages
// are the smallest valid ones that drive each procedure. No input panics.
package payload
