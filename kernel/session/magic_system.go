package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/magic"
	"qonvoy/kernel/internal/split"
)

var (
	// Outputs are saved in notebooks, which get shared.
	secretVariable = regexp.MustCompile(`(?i)key|token|secret|passw|credential|auth`)
	urlCredentials = regexp.MustCompile(`://[^/@\s]+@`)
	envArgument    = regexp.MustCompile(`^([^=\s]*)(\s*=\s*|\s+|)(.*)$`)
)

// environment serves %env, %env NAME, %env NAME=VALUE and %env NAME VALUE.
func environment(argument string) error {
	parts := envArgument.FindStringSubmatch(argument)
	name, sets, value := parts[1], parts[2] != "", magic.Unquote(parts[3])
	switch {
	case sets && name == "":
		return errors.New("the variable has no name")
	case sets:
		return os.Setenv(name, value)
	case name != "":
		value, ok := os.LookupEnv(name)
		if !ok {
			return fmt.Errorf("the environment has no variable %s", name)
		}
		fmt.Println(value)
		return nil
	}
	for _, pair := range slices.Sorted(slices.Values(os.Environ())) {
		name, value, _ := strings.Cut(pair, "=")
		if secretVariable.MatchString(name) {
			value = "<hidden>"
		}
		fmt.Println(name + "=" + urlCredentials.ReplaceAllString(value, "://<hidden>@"))
	}
	return nil
}

// changeFolder serves %cd. Like a shell, it keeps PWD and OLDPWD.
func changeFolder(argument string) error {
	target := magic.ExpandHome(cmp.Or(magic.Unquote(argument), "~"))
	if argument == "-" {
		if target = os.Getenv("OLDPWD"); target == "" {
			return errors.New("there is no earlier folder to go back to")
		}
	}
	previous, _ := os.Getwd() // it may have been deleted, which is a good reason to leave
	if err := os.Chdir(target); err != nil {
		return err
	}
	current, err := os.Getwd()
	if err != nil {
		return err
	}
	fmt.Println(current)
	return errors.Join(os.Setenv("OLDPWD", previous), os.Setenv("PWD", current))
}

// load serves %load.
func (s *Session) load(ctx context.Context, argument string) (display.Bundle, error) {
	name := magic.Unquote(argument)
	file, err := os.Open(magic.ExpandHome(name))
	if err != nil {
		return nil, err
	}
	defer file.Close()                                                                        //nolint:errcheck // it was only read
	code, err := io.ReadAll(io.LimitReader(file, int64(split.MaxBytes+len(byteOrderMark)+1))) // enough to be refused
	if err != nil {
		return nil, err
	}
	if slices.Contains(code, 0) {
		return nil, fmt.Errorf("%s is not UTF-8 text", name)
	}
	return s.runGo(ctx, &split.Source{Name: name, Text: strings.TrimPrefix(string(code), byteOrderMark)})
}
