// Command release builds Qonvoy's archives. release.sh runs it, with the right Go.
package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"qonvoy/internal/atomicfile"
)

const usage = `Usage: ./release.sh [-o DIR] [--version NAME] [OS/ARCH]...

Builds an archive for each platform named, or for all of %s,
and lists their checksums in SHA256SUMS.

  -o DIR           where they go (default: dist in the checkout)
  --version NAME   what the command and its results call this build (default: from git describe)
`

var (
	platforms   = []platform{{"linux", "amd64"}, {"linux", "arm64"}, {"darwin", "amd64"}, {"darwin", "arm64"}, {"windows", "amd64"}}
	versionName = regexp.MustCompile(`^[0-9A-Za-z][\w.+-]*$`)
)

type platform struct{ os, arch string }

func (p platform) String() string { return p.os + "/" + p.arch }

// A release is one version of the checkout at root.
type release struct{ root, version string }

func main() {
	var r release
	flag.StringVar(&r.root, "root", ".", "")
	flag.StringVar(&r.version, "version", "", "")
	out := flag.String("o", "", "")
	flag.Usage = func() { fmt.Fprintf(os.Stderr, usage, platforms) }
	flag.Parse()
	if err := r.run(cmp.Or(*out, filepath.Join(r.root, "dist")), flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(1)
	}
}

func (r release) run(out string, names []string) (err error) {
	chosen := slices.DeleteFunc(slices.Clone(platforms), func(p platform) bool { return len(names) > 0 && !slices.Contains(names, p.String()) })
	for _, name := range names {
		if !slices.ContainsFunc(chosen, func(p platform) bool { return p.String() == name }) {
			return fmt.Errorf("%q is not one of %s; flags come first", name, platforms)
		}
	}
	if r.version == "" {
		if r.version, err = r.command(nil, "git", "describe", "--tags", "--always", "--dirty"); err != nil {
			return err
		}
	}
	if !versionName.MatchString(r.version) {
		return fmt.Errorf("the version %q cannot be part of a file's name; give another with --version", r.version)
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums strings.Builder
	for _, p := range chosen {
		fmt.Fprintln(os.Stderr, "Building for", p)
		name, archive, err := r.archive(p)
		if err != nil {
			return fmt.Errorf("%s: %w", p, err)
		}
		if err := atomicfile.Write(filepath.Join(out, name), bytes.NewReader(archive), 0o666); err != nil {
			return err
		}
		fmt.Println(filepath.Join(out, name))
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	return atomicfile.Write(filepath.Join(out, "SHA256SUMS"), strings.NewReader(sums.String()), 0o666)
}

// command runs a program in the checkout, and returns what it prints.
func (r release) command(environment []string, args ...string) (string, error) {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Env, cmd.Stderr = r.root, append(os.Environ(), environment...), os.Stderr
	printed, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w", args[0], args[1], err)
	}
	return strings.TrimSpace(string(printed)), nil
}

// goFor runs the go command for the oldest processors of a platform, whatever the user's settings.
func (r release) goFor(p platform, args ...string) (string, error) {
	environment := []string{"GOOS=" + p.os, "GOARCH=" + p.arch, "GOAMD64=v1", "GOARM64=v8.0", "CGO_ENABLED=0"}
	return r.command(environment, append([]string{"go"}, args...)...)
}
