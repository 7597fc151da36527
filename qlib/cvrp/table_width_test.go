package cvrp_test

import (
	"testing"

	"qonvoy/qlib/cvrp"
)

func TestADecimalCommaNeverSlipsIntoAnUnusedColumn(t *testing.T) {
	const read = "[0 2 3]/10 "
	for text, want := range map[string]string{
		"x,y,demand,note\n0,0,0\n3,4,2,5\n7,1,3\n":                       `:3: the row has more cells than line 2, and "5" under "note" may`,
		"x,y,demand,note\n0,0,0,yard\n3,5,4,2\n7,1,3\n":                  `:3: the row has more cells than line 4, and "2" under "note" may`,
		"x,y,demand,name,note\n0,0,0,yard\n3,4,2,5,a\n7,1,3,b\n":         `:3: the row has more cells than line 2, and "5" under "name" may`,
		"demand,x,y,note\n0,0,5,1\n2,3,4\n3,7,1\n":                       `:2: the row has more cells than line 3, and "1" under "note" may`,
		"x,y,demand,note\n0,0,0\n3,4,\"2,5\"\n7,1,3\n":                   "[0 5 6]/20 ",
		"x,y,demand,note\n0,0,0,\n3,4,2,5\n7,1,3,\n":                     read,
		"x,y,demand,note\n0,0,0\n3,4,2,fragile\n7,1,3\n":                 read,
		"x;y;demand;note\n0;0;0\n3;4;2;5\n7;1;3\n":                       read,
		"x,y,demand,zip,note\n0,0,0,101\n3,4,2,102,fragile\n7,1,3,103\n": read,
		"x,y,demand,capacity\n0,0,0,10\n3,4,2\n7,1,3\n":                  read,
		"x,y,demand,depot\n0,0,0,1\n3,4,2\n7,1,3\n":                      read,
		"name,x,y,demand,zip\ndepot,0,0\na,3,4,2,102\nb,7,1,3,103\n":     read,
		"name,x,y,demand,zip\ndepot,0,0,0,101\na,3,4,2,102\nend\n":       `:4: the column "x" is empty`,
	} {
		wantReading(t, text, want, cvrp.WithCapacity(10))
	}
}
