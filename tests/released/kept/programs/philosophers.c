/* So many philosophers as SEATS says deadlock, at the meal that the argument names. */
#include <stdlib.h>

#include "order.h"

pthread_mutex_t forks[SEATS];
int careless_meal;

void* dine(void* argument) {
    long seat = (long)argument, next = (seat + 1) % SEATS;
    for (int meal = 0; meal <= careless_meal; meal++) {
        int swaps = next == 0 && meal != careless_meal;
        pthread_mutex_lock(&forks[swaps ? next : seat]);
        printf("%ld has a fork for meal %d\n", seat, meal);
        pthread_mutex_lock(&forks[swaps ? seat : next]);
        printf("%ld eats\n", seat);
        pthread_mutex_unlock(&forks[seat]);
        pthread_mutex_unlock(&forks[next]);
    }
    return NULL;
}

int main(int count, char** arguments) {
    careless_meal = count > 1 ? atoi(arguments[1]) : 0;
    together(SEATS, dine);
}
