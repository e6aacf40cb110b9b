lost_update: lost_update.o
