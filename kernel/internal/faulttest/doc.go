// Package faulttest has only tests. They start a real kernel with its worker, and treat it badly over loopback.
//
// The kernel is the test binary, so under the race detector both of its processes are watched. Its cells have a
// handful of compiled functions in place of package stdlib, which takes minutes to build for the detector.
package faulttest
