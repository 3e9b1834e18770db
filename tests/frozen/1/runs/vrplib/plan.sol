Route #1: 1 4
Route #2: 3
Route #3: 2
Cost 131.60
