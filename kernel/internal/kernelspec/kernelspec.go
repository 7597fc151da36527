// Package kernelspec registers a Go kernel with Jupyter, without the help of Python.
//
// The kernel's folder gets its own copy of the binary, so it depends on nothing else on the machine.
package kernelspec

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"

	"qonvoy/internal/atomicfile"
)

var (
	//go:embed logo-svg.svg
	logoSVG []byte
	//go:embed logo-64x64.png
	logoPNG []byte

	logos = map[string][]byte{"logo-svg.svg": logoSVG, "logo-64x64.png": logoPNG}
)

// Jupyter folds names to lower case, and takes no other characters.
var validName = regexp.MustCompile(`^[a-z0-9][a-z0-9._-]*$`)

// A Kernel is what Install registers.
type Kernel struct {
	Name        string // of its folder and its command; notebooks store it
	DisplayName string
	Binary      string // the program to copy, which must serve `BINARY kernel -f CONNECTION_FILE`
}

// A Folder is the place of one kernel in one of Jupyter's data folders.
type Folder struct {
	Dir    string
	Binary string // the kernel's own copy
}

func locate(dataDir, name string) (Folder, error) {
	if !validName.MatchString(name) || name == specFile || logos[name] != nil {
		return Folder{}, fmt.Errorf("%q cannot name a kernel: use lower-case letters, digits, '.', '_' and '-'", name)
	}
	dir, err := filepath.Abs(filepath.Join(dataDir, "kernels", name))
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	return Folder{Dir: dir, Binary: filepath.Join(dir, name)}, err
}

// Install registers kernel in one of Jupyter's data folders, or upgrades it there.
// Each file is replaced in one step, so running kernels are not disturbed.
func Install(dataDir string, kernel Kernel) (Folder, error) {
	folder, err := locate(dataDir, kernel.Name)
	if err != nil {
		return Folder{}, err
	}
	return folder, folder.fill(kernel)
}

func (f Folder) fill(kernel Kernel) error {
	spec, err := readSpec(f.Dir)
	if err != nil {
		return err
	}
	binary, err := os.Open(kernel.Binary)
	if err != nil {
		return err
	}
	defer func() { _ = binary.Close() }()
	if err := os.MkdirAll(f.Dir, 0o755); err != nil {
		return err
	}
	if err := atomicfile.Write(f.Binary, binary, 0o755); err != nil {
		return err
	}
	for name, picture := range logos {
		if err := atomicfile.Write(filepath.Join(f.Dir, name), bytes.NewReader(picture), 0o644); err != nil {
			return err
		}
	}
	// The spec comes last: Jupyter lists a kernel as soon as it has one.
	maps.Copy(spec.keys, map[string]any{
		"argv":                    []string{f.Binary, "kernel", "-f", "{connection_file}"},
		"display_name":            kernel.DisplayName,
		"language":                "go",
		"interrupt_mode":          "message",
		"kernel_protocol_version": "5.5",
	})
	return spec.write(f.Dir)
}

// Link makes the installed binary a command in binDir, and returns the command's path.
// It replaces a link to another installation of the same kernel, and nothing else.
func (f Folder) Link(binDir string) (string, error) {
	link, err := filepath.Abs(filepath.Join(binDir, filepath.Base(f.Binary)))
	if err != nil {
		return "", err
	}
	spec, err := readSpec(f.Dir)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(binDir, 0o755); err != nil {
		return "", err
	}
	if target, err := os.Readlink(link); err == nil && f.resembles(target) {
		if err := os.Remove(link); err != nil {
			return "", err
		}
	}
	if err := os.Symlink(f.Binary, link); errors.Is(err, fs.ErrExist) {
		return "", fmt.Errorf("%s is another file, so it is left alone", link)
	} else if err != nil {
		return "", err
	}
	if !slices.Contains(spec.receipt.Links, link) {
		spec.receipt.Links = append(spec.receipt.Links, link)
	}
	return link, spec.write(f.Dir)
}

// resembles reports whether binary is where this kernel would be in some data folder.
func (f Folder) resembles(binary string) bool {
	dataDir := filepath.Dir(filepath.Dir(filepath.Dir(binary)))
	other, err := locate(dataDir, filepath.Base(f.Dir))
	return err == nil && other.Binary == binary
}

// Uninstall removes what Install and Link wrote, and returns the paths of those files: none if the kernel
// was not installed. The kernel's folder stays if it holds anything else.
func Uninstall(dataDir, name string) (removed []string, err error) {
	folder, err := locate(dataDir, name)
	if err != nil {
		return nil, err
	}
	spec, err := readSpec(folder.Dir)
	if err != nil {
		return nil, err
	}
	paths := slices.DeleteFunc(spec.receipt.Links, func(link string) bool { return !folder.isTargetOf(link) })
	paths = append(paths, folder.Binary)
	for _, name := range slices.Sorted(maps.Keys(logos)) {
		paths = append(paths, filepath.Join(folder.Dir, name))
	}
	// The spec goes last, so that a run that fails half-way can be repeated.
	for _, path := range append(paths, filepath.Join(folder.Dir, specFile)) {
		if err := os.Remove(path); err == nil {
			removed = append(removed, path)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return removed, err
		}
	}
	if info, err := os.Lstat(folder.Dir); err == nil && info.IsDir() {
		_ = os.Remove(folder.Dir) // fails, as it should, if the user keeps files there
	}
	return removed, nil
}

func (f Folder) isTargetOf(link string) bool {
	target, err := os.Readlink(link)
	return err == nil && target == f.Binary
}
