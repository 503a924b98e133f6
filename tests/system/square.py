"""The small graph that the tests of the request bodies share."""
ODD = 'Zürich "HB"/~\\😀'
# A square a-b-d-c, whose cheap side is b; a one-way edge into 7; an island.
LANES = f'''id,source,target,cost,reverse_cost
ab,a,b,1,1
bd,b,d,1,1
ac,a,c,2,2
4,c,d,3,3
d7,d,7,5,-1
odd,a,"{ODD.replace('"', '""')}",0.25,0.5
xy,x,y,4,4
'''
NODES = ["a", "b", "d", "c", "7", ODD, "x", "y"]
PLACES = "id,lon,lat\na,9.5,47.1\nb,9.51,47.1\nd,9.51,47.11\nc,9.5,47.11\n7,9.52,47.11\n"
A_TO_D = {"supply": {"a": 2}, "demand": {"d": 2}}
NEAR_A, NEAR_D = {"lon": 9.5, "lat": 47.1009}, {"lon": 9.51, "lat": 47.11}


def without_time(answer):
    return {**answer, "stats": {**answer["stats"], "solve_ms": 0}}
