// Package analyze says what happened to each UE in a capture of anybody's N2, and why it failed.
//
// [Read] goes through the capture once. It follows UEs across connections, deciphers
// their messages if it has [Keys], and pairs each request with its answer. What has
// ended goes to a temporary file, so that only the recently active UEs are in memory.
// The [Report] then writes text, JSON or an HTML page.
//
// The JSON keys are kept for good. Sentences are free to change.
package analyze
