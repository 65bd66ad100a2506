import { Query } from '@nestjs/cqrs';

export { Eta } from 'eta';

export declare class CartQuery extends Query<{ count: number }> {
  userId: number;
}
