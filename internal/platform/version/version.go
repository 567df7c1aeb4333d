// Package version says which release this binary is.
package version

import "runtime/debug"

// stamp is set by the linker in `make build`.
var stamp string

// String returns the release: the stamp, else what the Go tool recorded.
func String() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
