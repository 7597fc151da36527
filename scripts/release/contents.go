package main

import (
	_ "embed"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/template"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const mainPackage = "./kernel/cmd/qonvoy"

var (
	//go:embed install.txt.tmpl
	installSource string
	installText   = template.Must(template.New("").Parse(installSource))

	licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents|third_party_licenses)`)
)

// A file is one of an archive's.
type file struct {
	name string
	mode fs.FileMode
	data []byte
}

func (r release) contents(p platform) ([]file, error) {
	binary, err := r.binary(p)
	if err != nil {
		return nil, err
	}
	notices, err := r.notices(p)
	if err != nil {
		return nil, err
	}
	var install strings.Builder
	if err := installText.Execute(&install, map[string]string{"Version": r.version, "OS": p.os, "Arch": p.arch}); err != nil {
		return nil, err
	}
	files := []file{binary, {"INSTALL.txt", 0o644, []byte(install.String())}, {"THIRD-PARTY-NOTICES.txt", 0o644, []byte(notices)}}

	// Asking git leaves out what was only saved beside the notebooks.
	tracked, err := r.command(nil, "git", "ls-files", "-z", "LICENSE", "README.md", "docs", "notebooks")
	if err != nil {
		return nil, err
	}
	for name := range strings.SplitSeq(strings.TrimSuffix(tracked, "\x00"), "\x00") {
		data, err := os.ReadFile(filepath.Join(r.root, name))
		if err != nil {
			return nil, err
		}
		files = append(files, file{name, 0o644, data})
	}
	return files, nil
}

func (r release) binary(p platform) (file, error) {
	folder, err := os.MkdirTemp("", "qonvoy")
	if err != nil {
		return file{}, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	binary := file{name: "qonvoy", mode: 0o755}
	if p.os == "windows" {
		binary.name += ".exe"
	}
	path, err := filepath.Abs(filepath.Join(folder, binary.name))
	if err != nil {
		return file{}, err
	}
	stamp := "-ldflags=-s -w -X qonvoy/internal/version.stamp=" + r.version
	if _, err := r.goFor(p, "build", "-trimpath", stamp, "-o", path, mainPackage); err != nil {
		return file{}, err
	}
	binary.data, err = os.ReadFile(path)
	return binary, err
}

// notices gathers the licences of Go and of every module that is linked in.
func (r release) notices(p platform) (string, error) {
	listed, err := r.goFor(p, "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}", mainPackage)
	if err != nil {
		return "", err
	}
	goRoot, err := r.goFor(p, "env", "GOROOT")
	if err != nil {
		return "", err
	}
	var b strings.Builder
	b.WriteString("Qonvoy includes the following software and fonts, under these terms.\n\n" +
		"It is based in part on the work of the FreeType Team, used under the FreeType License.\n")
	modules := slices.Compact(slices.Sorted(strings.FieldsFuncSeq(listed, func(r rune) bool { return r == '\n' })))
	for _, module := range append([]string{"Go\t" + goRoot}, modules...) {
		name, folder, _ := strings.Cut(module, "\t")
		if err := addLicences(&b, name, os.DirFS(folder)); err != nil {
			return "", fmt.Errorf("the licence of %s, in %s: %w", name, folder, err)
		}
	}
	return b.String(), nil
}

func addLicences(b *strings.Builder, module string, folder fs.FS) error {
	before := b.Len()
	err := fs.WalkDir(folder, ".", func(path string, entry fs.DirEntry, err error) error {
		switch isLicence := licenceName.MatchString(path); {
		case err != nil, path == ".":
			return err
		case entry.IsDir() && !isLicence:
			return fs.SkipDir
		case entry.IsDir(), !isLicence:
			return nil
		}
		text, err := fs.ReadFile(folder, path)
		if err == nil && !utf8.Valid(text) { // as FreeType's is not
			text, err = charmap.Windows1252.NewDecoder().Bytes(text)
		}
		fmt.Fprintf(b, "\n======== %s: %s\n\n%s", module, path, text)
		return err
	})
	if err == nil && b.Len() == before {
		return fs.ErrNotExist
	}
	return err
}
