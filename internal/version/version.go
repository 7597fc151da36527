// Package version names the build of the running program.
package version

import "runtime/debug"

// stamp is set by the linker in a release.
var stamp string

// String returns the tag or the commit that the program was built from, or "devel" if that is not known.
func String() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
