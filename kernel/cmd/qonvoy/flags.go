package main

import (
	"errors"
	"flag"
	"math"
	"strconv"

	"qonvoy/kernel/internal/cli"
	"qonvoy/qlib/cvrp"
)

type usageError = cli.UsageError

var (
	newFlags    = cli.NewFlags
	parseFlags  = cli.ParseFlags
	usageErrorf = cli.UsageErrorf
)

// instanceFlags holds the arguments of every command that reads an instance.
type instanceFlags struct {
	path    string
	options []cvrp.ReadOption
	json    bool
}

func addInstanceFlags(fs *flag.FlagSet) *instanceFlags {
	f := &instanceFlags{}
	fs.BoolVar(&f.json, "json", false, "print JSON, with every digit")
	addReadFlags(fs, &f.options)
	return f
}

// addReadFlags adds the flags that say how instance files are read.
func addReadFlags(fs *flag.FlagSet, options *[]cvrp.ReadOption) {
	fs.Func("rounding", "how to round distances; `NAME` is one of: none, nearest, up (default as in the file's format)", func(text string) error {
		var rounding cvrp.Rounding
		err := rounding.UnmarshalText([]byte(text))
		*options = append(*options, cvrp.WithRounding(rounding))
		return err
	})
	fs.Func("capacity", "the capacity `Q` of a vehicle, for a CSV file, or in place of the file's own", func(text string) error {
		capacity, err := strconv.ParseFloat(text, 64)
		if err != nil || !(capacity > 0) || math.IsInf(capacity, 0) {
			return errors.New("it must be a positive number, such as 100 or 7.5")
		}
		*options = append(*options, cvrp.WithCapacity(capacity))
		return nil
	})
}

// parse parses all of a command's flags, and takes the one other argument as the file.
func (f *instanceFlags) parse(fs *flag.FlagSet, args []string) error {
	files, err := parseFlags(fs, args)
	switch {
	case err != nil:
		return err
	case len(files) == 0:
		return usageErrorf("%s needs an instance file", fs.Name())
	case len(files) > 1:
		return usageErrorf("%s takes one instance file, but got %q", fs.Name(), files)
	}
	f.path = files[0]
	return nil
}

func (f *instanceFlags) read() (*cvrp.Instance, error) { return cvrp.Read(f.path, f.options...) }
